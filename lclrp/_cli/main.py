"""The commands, and the exit code of each kind of failure."""

import functools
import gc
import io
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from lclrp._cli import (
    adopting,
    checking,
    converting,
    deciding,
    designing,
    fronts,
    roads,
    solving,
    studies,
    web,
)
from lclrp._cli.display import say
from lclrp._cli.groups import with_groups
from lclrp._version import __version__
from lclrp_instances.errors import InputError, InputWarning, LclrpError
from lclrp_runtime.interrupt import STOP_SIGNALS, stop_as_on_ctrl_c

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _PlainFlags:
    """Some versions of Typer print `<bool>` beside a flag, as if it took a value."""

    def get_params(self, context: Any) -> Any:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class _Command(_PlainFlags, TyperCommand):
    pass


class _Group(_PlainFlags, TyperGroup):
    pass


app = typer.Typer(
    cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


@app.callback(invoke_without_command=True)
def _common(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Low-carbon location-routing: which depots to open, and which routes to drive."""
    if version:
        print(f"lclrp {__version__}")
        raise typer.Exit


def _without_tracebacks(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def guarded(**arguments: Any) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *rest: say(f"warning: {message}")
            try:
                command(**arguments)
            except LclrpError as error:
                say(f"error: {error}")
                raise typer.Exit(2 if isinstance(error, InputError) else 1) from None
            except MemoryError:
                say("error: out of memory")
                raise typer.Exit(1) from None
            except KeyboardInterrupt:
                say("interrupted")
                raise typer.Exit(130) from None

    return guarded


for _command in (
    web.app,
    converting.init,
    checking.check,
    roads.roads,
    designing.design,
    adopting.adopt,
    solving.solve,
    checking.verify,
    checking.certify,
    deciding.report,
    fronts.front,
    deciding.sweep,
    converting.convert,
    converting.generate,
    converting.export,
    studies.bench,
    studies.validate,
):
    app.command(cls=_Command)(with_groups(_without_tracebacks(_command)))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the terminal's code page lacks must not cost the user a plan.
            stream.reconfigure(errors="backslashreplace")
    # The collector would otherwise walk a year of orders again and again, for a tenth of the time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        stop_as_on_ctrl_c()
        app(prog_name="lclrp")
    except KeyboardInterrupt:
        say("interrupted")
        sys.exit(130)
    finally:
        # While Python shuts down, a KeyboardInterrupt would be a traceback.
        for number in STOP_SIGNALS:
            if signal.getsignal(number) is signal.default_int_handler:
                signal.signal(number, signal.SIG_DFL)
