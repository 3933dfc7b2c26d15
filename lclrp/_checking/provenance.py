"""Which results this process made. Of any other, only the routes can be checked.

A bound, a proof or a comparison in a file is only what the file states, whoever wrote it. So is
one in a changed copy, which is why a result is known by its identity and not by a field.
"""

from collections.abc import Sequence
from typing import TypeVar
from weakref import finalize

from lclrp_instances.design import Design
from lclrp_instances.front import Front
from lclrp_instances.plan import Plan
from lclrp_verify.verdict import Verdict

Result = TypeVar("Result", Plan, Design, Front)

# A constraint that a user added can only be known to the model, so the bound is for that model.
USERS_MODEL = "three-index model as given to solve_model"

# Among `run.settings`: the row of a design, or the point of a front, that the user took.
ADOPTED = "adopted_row"

# By the identity of each living result: for a design, the verdicts that its plans were made from.
_made_here: dict[int, tuple[Verdict, ...]] = {}


def vouched(result: Result, verdicts: Sequence[Verdict] = ()) -> Result:
    if is_stated(result):
        _made_here[id(result)] = tuple(verdicts)
        finalize(result, _made_here.pop, id(result))
    return result


def is_stated(result: Plan | Design | Front) -> bool:
    return id(result) not in _made_here


def known_verdicts(design: Design) -> tuple[Verdict, ...]:
    """Empty unless this process made it. A year of days takes seconds to verify again."""
    return _made_here.get(id(design), ())
