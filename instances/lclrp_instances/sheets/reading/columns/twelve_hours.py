"""Windows like `2-4` and `8-8`, which do not say in which half of the day they lie."""

from collections.abc import Iterable, Mapping
from typing import Any

from lclrp_instances.clock import clock_text
from lclrp_instances.codes import Assumed
from lclrp_instances.sheets.reading.cells.clock import Time
from lclrp_instances.sheets.reading.cells.stored import shown
from lclrp_instances.sheets.reading.cells.windows import Ends
from lclrp_instances.sheets.reading.log import ReadingLog, some

Hours = tuple[float | None, float | None]

# By day, few windows open before the first hour, and none has closed by the second.
_EARLY, _MORNING = 5, 7
_MOST_NAMED = 5


class TwelveHours:
    """For the `windows` of one table, whose `times` have these hours on the clock of 24."""

    def __init__(
        self, windows: Iterable[Ends], times: Mapping[Time, float], at_night: bool
    ) -> None:
        self._times, self._at_night = times, at_night
        self._doubts: dict[str, tuple[str, list[Hours]]] = {}
        self._counts_to_24 = any(
            (hours >= 13 or time.text[0] == "0") and not has_half(time)
            for time, hours in times.items()
        )
        # As 9-5 shows.
        self._counts_to_12 = any(
            first and last and last.unmarked and times[last] < times[first] < 13
            for first, last in windows
        )

    def settle(
        self, ends: Ends, cells: list[Any], place: str, after: float | None, is_closure: bool
    ) -> Hours:
        """`cells` has its one or two cells. `after` is when its row first opens."""
        in_one_cell = len(cells) == 1
        first, last = ends
        start, end = (None if time is None else self._times[time] for time in ends)
        if (
            first
            and first.unmarked
            and start
            and after
            and start <= _MORNING
            and start < after <= 13
        ):
            # In "8-12, 2-6", the second window follows the first.
            later = last and last.unmarked and end and end < start + 12
            return start + 12, end + 12 if end and later else end
        if first and last and first.unmarked and has_half(last) and start and end:
            # In "1-5 pm", the half of the day holds for both.
            return (start + 12 if in_one_cell and start + 12 < end else start), end
        readings = self._readings(ends, (start, end), in_one_cell)
        if len(readings) > 1:
            # Few sites close for lunch at one in the morning.
            if is_closure and start and start < _EARLY and after is None:
                readings.sort(key=lambda hours: -(hours[0] or 0))
            typed = " to ".join(f"'{shown(cell)}'" for cell in cells if cell is not None)
            self._doubts.setdefault(typed, (place, readings))
        return readings[0]

    def report(self, log: ReadingLog) -> None:
        for typed, (place, readings) in [*self._doubts.items()][:_MOST_NAMED]:
            taken, other = (_words(*hours) for hours in readings)
            cause = f"{typed} is read as {taken}, and not {other}; to settle it, write one of those"
            log.warn(Assumed.TIME, place, cause)
        if rest := [*self._doubts][_MOST_NAMED:]:
            log.warn(
                Assumed.TIME,
                place,
                f"the half of the day is in doubt for {some(rest, quote='')} too",
            )

    def _readings(self, ends: Ends, hours: Hours, in_one_cell: bool) -> list[Hours]:
        """The likelier comes first."""
        (first, last), (start, end) = ends, hours
        if start and end and last and end <= start < 13:
            if last.unmarked and end < start:
                return [(start, end + 12), (start, end + 24)]
            if start == end and in_one_cell:
                return [(start, end + 12), hours] if last.unmarked else [hours, (start, end + 24)]
            if last.unmarked and not self._counts_to_24:
                return [hours, (start, end + 12)]
        given = [time for time in hours if time is not None]
        unmarked = all(time.unmarked for time in ends if time)
        if self._at_night or not (given and unmarked and given[0] <= _EARLY + (not first)):
            return [hours]
        if given[-1] >= 12:
            return [hours]
        afternoon = (start and start + 12, end and end + 12)
        small_hours = (start or 0) < _EARLY and given[-1] <= _MORNING
        likelier = small_hours and (in_one_cell or self._counts_to_12) and not self._counts_to_24
        return [afternoon, hours] if likelier else [hours, afternoon]


def has_half(time: Time) -> bool:
    return time.text.rstrip(". m").endswith(("a", "p"))


def _words(start: float | None, end: float | None) -> str:
    if start is None or end is None:
        return f"by {clock_text(end or 0)}" if start is None else f"from {clock_text(start)}"
    return f"{clock_text(start)}-{clock_text(end)}"
