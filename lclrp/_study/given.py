"""What a user gives a study: instances of their own, names, and the file for its runs."""

import os
from collections.abc import Iterable
from pathlib import Path

from lclrp._checking.verify import expect
from lclrp._reading.files import PathLike, read
from lclrp._solving.left_out import warn_of_design_costs
from lclrp_instances.doubts import warn_of_doubts
from lclrp_instances.errors import InputError
from lclrp_instances.files import check_writable
from lclrp_instances.instance import Instance

Instances = Instance | PathLike | Iterable[Instance | PathLike]


def check_name(name: object, place: str) -> str:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise InputError(f"{place}: a name should be one line of text, not {name!r:.60}")
    return name


def named_after(path: Path, instance: Instance) -> Instance:
    """Since another solver names its plans after the files that it was given."""
    return instance.model_copy(update={"name": path.resolve().name if path.is_dir() else path.stem})


def own_instances(given: Instances) -> list[Instance]:
    several = isinstance(given, Iterable) and not isinstance(given, Instance | str)
    found: dict[str, Instance] = {}
    for item in given if several else [given]:  # type: ignore[union-attr]
        instance = (
            named_after(Path(item), read(item)) if isinstance(item, str | os.PathLike) else item
        )
        expect(instance, Instance)
        assert isinstance(instance, Instance)
        if check_name(instance.name, "instances") in found:
            raise InputError(
                f"two instances are named '{instance.name}'; a study needs a name, or a file name,"
                " for each"
            )
        found[instance.name] = instance
        warn_of_doubts(instance)
        warn_of_design_costs(instance)
    if not found:
        raise InputError("a study needs at least one instance")
    return [*found.values()]


def group_of(instance: Instance) -> str:
    return "generated" if instance.name.startswith("generated-") else "own"


def checked_out(out: PathLike | None) -> Path | None:
    if out is None:
        return None
    check_writable(path := Path(out))
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: the name must end in .csv")
    return path
