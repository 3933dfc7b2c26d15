"""One scenario's run, in a process of its own: `python -m lclrp._app.worker FOLDER`."""

import os
import signal
import sys
import threading
from collections import Counter
from pathlib import Path
from typing import Any

import lclrp
from lclrp._app.scenarios import REPORT, REQUEST, RESULT, STATE, STOP, WORKBOOK, Request
from lclrp._app.workspace import read_json, write_json
from lclrp._cash import is_weighted

_POLL_SECONDS = 0.25
_MOST_POINTS = 400
# The app's pages come first.
_NICENESS = 5


class Run:
    def __init__(self, folder: Path) -> None:
        self._folder, self._request = folder, Request(**read_json(folder / REQUEST)["request"])
        self.cancel, self._ended = threading.Event(), threading.Event()
        self._state: dict[str, Any] = {"phase": "reading the tables", "trace": []}

    def run(self) -> None:
        watcher = threading.Thread(target=self._watch, daemon=True)
        watcher.start()
        ending = {"ended": "failed", "error": f"lclrp has failed; see {self._folder}/run.log"}
        try:
            with lclrp.collect_warnings() as warnings:
                self._solve()
            ending = {"ended": "stopped" if self.cancel.is_set() else "finished"}
        except (lclrp.LclrpError, MemoryError) as error:
            ending["error"] = str(error) or "out of memory"
        finally:
            self._ended.set()
            watcher.join()
            said = {"warnings": [*dict.fromkeys(map(str, warnings))]}
            write_json(self._folder / STATE, self._state | said | ending)

    def _watch(self) -> None:
        written = None
        while not self._ended.wait(_POLL_SECONDS):
            if (self._folder / STOP).exists():
                self.cancel.set()
            if (state := self._state) is not written:
                write_json(self._folder / STATE, written := state)

    def _note(self, progress: lclrp.Progress) -> None:
        trace = self._state["trace"]
        if progress.cost is not None and not (trace and trace[-1][1] == progress.cost):
            trace = [*trace[:: 1 + (len(trace) > _MOST_POINTS)], [progress.seconds, progress.cost]]
        self._state = self._state | vars(progress) | {"trace": trace}

    def _solve(self) -> None:
        request, tables = self._request, self._folder / "input"
        options: dict[str, Any] = {"time_limit": request.time_limit, "certify": request.certify}
        options |= {"progress": self._note, "cancel": self.cancel}
        result: lclrp.Plan | lclrp.Design
        given: lclrp.Instance | list[lclrp.Instance]
        if request.command == "solve":
            day = given = self._forced(lclrp.read(tables, settings=request.settings))
            self._state = self._state | {"unit": _unit_of_objective(day)}
            result = lclrp.solve(day, **options)
        else:
            given = [*map(self._forced, lclrp.read_days(tables, settings=request.settings))]
            options |= {"cut_co2": request.cut_co2, "max_co2": request.max_co2}
            self._state = self._state | {"unit": _unit_of_objective(day := given[0])}
            result = lclrp.design(given, **options)
        lclrp.write(result, self._folder / RESULT, given)
        self._state = self._state | {
            "phase": "writing the report",
            "summary": _summary(day, result),
        }
        lclrp.report(given, result, self._folder / REPORT)
        lclrp.write(result, self._folder / WORKBOOK, given)

    def _forced(self, day: lclrp.Instance) -> lclrp.Instance:
        forced = self._request.forced
        depots = [depot.replace(status=forced.get(depot.id, depot.status)) for depot in day.depots]
        return day.replace(depots=depots) if forced else day


def _units(day: lclrp.Instance) -> tuple[str, str]:
    """The currency, and the period."""
    units = day.units
    return (units and units.currency) or "", f"a {(units and units.period) or 'day'}"


def _unit_of_objective(day: lclrp.Instance) -> str:
    charge = ", with the carbon charge" * bool(day.objective.carbon_price)
    return "(weighted cost)" if is_weighted(day) else " ".join(_units(day)).strip() + charge


def _summary(day: lclrp.Instance, result: lclrp.Plan | lclrp.Design) -> dict[str, Any]:
    """Its figures are the verifier's, each with its unit."""
    currency, period = _units(day)
    money, fleet = f"{currency} {period}".strip(), Counter[str]()
    if isinstance(result, lclrp.Design):
        for own in result.vehicles.values():
            fleet.update(own)
        figures = [("Running cost", result.running_cost, money)]
        figures.append(("One-off cost", result.one_off_cost, currency))
    else:
        verdict = lclrp.verify(day, result)
        fleet.update({kind.id: kind.vehicles for kind in verdict.vehicle_types if kind.vehicles})
        figures = [("Cost of the day", verdict.cash, money)]
    figures += [("CO2", result.co2, f"kg {period}"), ("Vehicles", fleet.total(), "")]
    return {
        "figures": figures,
        "co2": result.co2,
        "depots": result.open_depots,
        "fleet": fleet,
        "gap": result.gap,
    }


def main() -> None:
    run = Run(Path(sys.argv[1]))
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: run.cancel.set())
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    run.run()


if __name__ == "__main__":
    main()
