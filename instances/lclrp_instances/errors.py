"""The errors that lclrp raises on purpose; each message is fit to show a user."""

from collections.abc import Sequence

_MOST_SHOWN = 30


class LclrpError(Exception):
    """Base of every error that lclrp raises on purpose."""


class InputError(LclrpError, ValueError):
    """A file or an argument cannot be used. The message names the place and the cause."""


class InfeasibleError(LclrpError):
    """It is proved that the instance has no feasible plan."""


class NoPlanFoundError(LclrpError):
    """The solver stopped without a feasible plan. One may still exist."""


class InvalidPlanError(LclrpError):
    """A plan that has to be valid is not."""


class InputWarning(UserWarning):
    """The input can be used, but something in it deserves a look."""


def listing(problems: Sequence[str]) -> str:
    """Join problems into one message, cut short when there are very many."""
    if len(problems) == 1:
        return problems[0]
    lines = [f"{len(problems)} problems", *problems[:_MOST_SHOWN]]
    if len(problems) > _MOST_SHOWN:
        lines.append(f"and {len(problems) - _MOST_SHOWN} more")
    return "\n  ".join(lines)
