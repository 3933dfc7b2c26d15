"""Formats that are not read, recognised so that the refusal can name them."""

import re
from typing import Any

from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance

INSTANCE_FORMATS = (
    "lclrp reads its own JSON, a workbook, a folder of CSV files, and the benchmark formats"
    " of Prodhon, Barreto, Akca, Schneider, Cordeau (several depots), Solomon, the French road"
    " set, the Monterrey challenge and VRPLIB"
)
_PLAN_FORMATS = "lclrp reads a plan from its own JSON, a table of stops or a .sol file"
_TEXTS = {
    r"^[ \t]*(Nbdepot|Nodes)[ \t]*=": "Duhamel's location-routing format, with 'Name = ...' lines",
    r"\A\s*(\d+[ \t]+){2}\d+\s*\n\s*0([ \t]+\d+){8}[ \t]*$": (
        "Li and Lim's format, which has time windows and paired pickups and deliveries"
    ),
    r"\A\s*Route[ \t]*#|^DEPOTS_OPENED\b": (
        "a plan, which comes after its instance on the command line"
    ),
    r"\A\s*<(!doctype html|html)": "a web page, saved in place of the file that it shows",
    r"\A\s*<": "XML",
    r"\Aversion https://git-lfs": "a Git LFS pointer, saved in place of the file itself",
}


def foreign(name: str) -> InputError:
    return InputError(f"this seems to be {name}; {INSTANCE_FORMATS}")


def refuse_foreign_text(text: str) -> None:
    for pattern, name in _TEXTS.items():
        if re.search(pattern, text[:2000], re.MULTILINE | re.IGNORECASE):
            raise foreign(name)


def refuse_foreign_json(data: dict[str, Any], kind: str) -> None:
    """`kind` is what was asked for: an instance or a plan."""
    if str(data.get("format")).startswith("lclrp-"):
        return
    if name := _json_name(data, kind):
        formats = INSTANCE_FORMATS if kind == "instance" else _PLAN_FORMATS
        raise InputError(f"this seems to be {name}; {formats}")


def _json_name(data: dict[str, Any], kind: str) -> str | None:
    keys = data.keys()
    if kind == "plan" and keys >= {"customers", "depots"}:
        return "an instance, not a plan"
    if keys & {"customers", "depots"}:
        return None
    if keys & {"jobs", "shipments"}:
        return "a problem for VROOM"
    if keys >= {"summary", "routes"} or keys >= {"code", "unassigned"}:
        return "a solution from VROOM"
    if keys & {"durations", "distances"} and keys & {"code", "sources", "destinations"}:
        return (
            "a table from OSRM, which has no customers or vehicles (its distances can go into an"
            " instance's 'distance.values')"
        )
    if "code" in keys and keys & {"waypoints", "trips", "matchings", "message"}:
        return "an answer from OSRM"
    if data.get("type") in ("FeatureCollection", "Feature"):
        return "GeoJSON"
    if kind == "instance" and "routes" in keys:
        return "a plan, not an instance"
    if kind == "instance" and keys and not keys & (Instance.model_fields.keys() - {"name"}):
        return "another program's JSON, since it has no 'customers', 'depots' or 'vehicle_types'"
    return None
