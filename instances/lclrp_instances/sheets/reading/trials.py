"""Reading with every guess, and again without those that turn out to be in the way.

A guess is a column with a loose heading, or the column of any field that the first release lacked.
That release opened a table whatever stood under such a heading, and so every later one has to.
"""

from collections.abc import Callable
from typing import TypeVar

from lclrp_instances.errors import InputError
from lclrp_instances.sheets.reading.log import ReadingLog

Result = TypeVar("Result")

_OF_SITES = (
    "id x y lat lon lat_lon earliest latest window vehicle_types address postcode town place"
)
_OF_CUSTOMERS = (
    f"{_OF_SITES} delivery pickup service_time delivery_volume pickup_volume unit_weight"
    " present_depot unit date"
)
# Never add to these: a new field is on trial because it is not here.
_FIRST_FIELDS = {
    "customers": _OF_CUSTOMERS,
    "orders": _OF_CUSTOMERS,
    "depots": f"{_OF_SITES} capacity fixed_cost co2 status must_open must_close handling_cost"
    " handling_co2 available currency period",
    "vehicle_types": "id capacity fixed_cost distance_cost fuel fuel_empty fuel_full kwh kwh_empty"
    " kwh_full available max_distance volume max_duration time_cost energy unit currency period",
}


def is_later_field(table: str, field: str) -> bool:
    return table in _FIRST_FIELDS and field not in _FIRST_FIELDS[table].split()


def with_guesses(read: Callable[[ReadingLog], Result], log: ReadingLog) -> Result:
    """If it fails even with none, the errors are those of the first attempt."""
    failed: dict[str, str] = {}
    first: tuple[ReadingLog, InputError] | None = None
    # Each round gives up at least one more guess.
    while True:
        trial = log.trial(dict(failed))
        try:
            result = read(trial)
            break
        except InputError as error:
            first = first or (trial, error)
            if log.errors or not trial.guesses:
                log.adopt(first[0])
                raise first[1] from None
            failed |= _culprits(trial.guesses, [*trial.errors] or [str(error)])
    # A sound column must not go because it was given up together with a bad one.
    for place in [p for p, reason in failed.items() if len(failed) > 1 and not _is_in(p, reason)]:
        again = log.trial({other: reason for other, reason in failed.items() if other != place})
        try:
            result, trial, failed = read(again), again, dict(again.failed_guesses)
        except InputError:
            continue
    log.adopt(trial)
    return result


def _is_in(place: str, error: str) -> bool:
    """Whether the error is at a cell or the heading of this column."""
    table, _, heading = place.partition(", column ")
    return bool(heading) and f"{table}, " in error and f", column {heading}: " in error


def _culprits(guesses: dict[str, str], errors: list[str]) -> dict[str, str]:
    """Those that an error is in or names, each with that error. Failing that, all."""
    pairs = [(place, error) for error in reversed(errors) for place in guesses]
    named = {place: error for place, error in pairs if _is_in(place, error)} or {
        place: error
        for place, error in pairs
        if f"'{guesses[place]}'" in error or place.rpartition(", column ")[2] in error
    }
    return named or dict.fromkeys(guesses, errors[0])
