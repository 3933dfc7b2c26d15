"""The file that proves a lower bound: a tree of branches, with duals at its leaves.

Customers, depots and vehicle types are numbered from 0, in the instance's order. Among a branch's
`tails` and `heads`, the number after the last customer's stands for a route's own depot.
"""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lclrp_instances.errors import InputError
from lclrp_instances.files import check_size, naming, read_text, write_text
from lclrp_instances.formats.native import check_format, parse_json
from lclrp_instances.record import Record

LARGEST_PROOF_BYTES = 100 * 2**20
# Both limit the rounding errors that the checker must allow for.
MOST_CUSTOMERS, MOST_ROWS_AT_A_LEAF = 500, 4000

Index = Annotated[int, Field(strict=True, ge=0)]
Integer = Annotated[int, Field(strict=True, ge=-(2**31), le=2**31)]
Dual = Annotated[float, Field(strict=True, ge=-1e120, le=1e120)]
Weight = Annotated[float, Field(strict=True, ge=0, le=1e120)]

_FIELDS_BY_KIND = {
    "available": {"vehicle"},
    "depot available": {"depot"},
    "depot in use": {"depot"},
    "site": {"depot"},
    "max_depots": set(),
    "max_co2": set(),
    "deliveries": {"depot", "weights", "value"},
    "pickups": {"depot", "weights", "value"},
    "capacity": {"customers", "weights", "value"},
    "depot cover": {"weights", "value"},
    "link": {"depot", "customers", "value"},
    "route load": {"depot", "step", "value"},
    "subset row": {"customers"},
}


class Row(Record):
    """An inequality that every plan is said to satisfy."""

    kind: str
    customers: tuple[Index, ...] | None = None
    depot: Index | None = None
    vehicle: Index | None = None
    weights: tuple[Weight, ...] | None = None
    value: Weight | None = None
    step: Annotated[float, Field(strict=True, ge=1e-120, le=1e120)] | None = None

    @model_validator(mode="after")
    def _has_the_fields_of_its_kind(self) -> Self:
        if (fields := _FIELDS_BY_KIND.get(self.kind)) is None:
            raise ValueError(f"kind: should be one of {', '.join(_FIELDS_BY_KIND)}")
        if {name for name, value in self if value is not None} != {"kind", *fields}:
            raise ValueError(f"this kind has the fields {', '.join(['kind', *sorted(fields)])}")
        return self


class Branch(Record):
    """A whole number is at most `value` in the first subtree, and above it in the second.

    It counts the arcs from `tails` to `heads` on the routes of `depot` and `vehicle`, where None
    is any, plus the `weights` of the depots that are open.
    """

    tails: tuple[Index, ...] = ()
    heads: tuple[Index, ...] = ()
    depot: Index | None = None
    vehicle: Index | None = None
    weights: tuple[Integer, ...] = ()
    value: Integer


class Leaf(Record):
    """Duals: for each customer, for rows by their numbers, and for the branches from the root."""

    customers: tuple[Dual, ...]
    rows: tuple[tuple[Index, Weight], ...] = ()
    branches: tuple[Weight, ...] = ()


class Node(Record):
    branch: Branch | None = None
    leaf: Leaf | None = None

    @model_validator(mode="after")
    def _is_one_of_them(self) -> Self:
        if (self.branch is None) == (self.leaf is None):
            raise ValueError("should have either a branch or a leaf")
        return self


class Proof(Record):
    """`tree` lists each branch, then its first subtree, then its second."""

    format: Literal["lclrp-proof/1"]
    rows: tuple[Row, ...]
    tree: tuple[Node, ...]


def read_proof(path: Path) -> Proof:
    with naming(path):
        if path.exists() and not path.is_file():
            raise InputError("this is not a regular file")
        check_size(path.stat().st_size, LARGEST_PROOF_BYTES)
        data = parse_json(read_text(path, "utf-8"))
        check_format(data, "proof")
        return Proof.parse(data)


def write_proof(path: Path, proof: Proof) -> None:
    """One row or node to a line."""
    rows, tree = (
        ",\n".join(part.model_dump_json(exclude_defaults=True) for part in parts)
        for parts in (proof.rows, proof.tree)
    )
    write_text(
        path, f'{{"format": "{proof.format}",\n"rows": [\n{rows}],\n"tree": [\n{tree}]\n}}\n'
    )
