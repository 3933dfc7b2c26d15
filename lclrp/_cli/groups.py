"""Options that commands share as one argument, since Typer wants an argument for each."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """In place of an argument whose type is a dataclass, the command takes its fields."""
    signature, flat, groups = inspect.signature(command), [], dict[str, Any]()
    for name, parameter in signature.parameters.items():
        own = [parameter]
        if dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            own = [*inspect.signature(groups[name]).parameters.values()]
        flat += [each.replace(kind=each.KEYWORD_ONLY) for each in own]

    @functools.wraps(command)
    def gathering(**arguments: Any) -> None:
        for name, group in groups.items():
            fields = dataclasses.fields(group)
            arguments[name] = group(**{field.name: arguments.pop(field.name) for field in fields})
        command(**arguments)

    vars(gathering)["__signature__"] = signature.replace(parameters=flat)
    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return gathering
