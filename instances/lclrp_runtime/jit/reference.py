"""Passing a named tuple of arrays between compiled functions as one pointer.

Numba passes each array of a tuple as seven machine words, on every call. With a dozen arrays that
costs more than a small function's own work, and it slows compilation as much.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Fields = TypeVar("Fields")


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.target

    def __hash__(self) -> int:
        # The key's own hash would walk every field of every table.
        return hash(self.name)


class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.target.types, strict=True)).get(name)


def _load_field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))


def _address(typing_context: Any, fields: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(fields)(fields), generate


register_model(_Reference)(_ReferenceModel)
infer_getattr(_FieldTypes)
lower_getattr_generic(_Reference)(_load_field)
_in_compiled_code = cast(Callable[[Any], Any], intrinsic(_address))


def _in_python(fields: Fields) -> Fields:
    return fields


# Stands in for the tuple, with the same fields, until the calling function returns.
by_reference = _in_python if config.DISABLE_JIT else _in_compiled_code
