"""lclrp's own JSON files."""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any

from lclrp_instances.design import Design
from lclrp_instances.errors import InputError
from lclrp_instances.fields import declared
from lclrp_instances.front import Front
from lclrp_instances.instance import TABLES, Instance
from lclrp_instances.plan import Plan

# Written only where they say something, so that a plan without them is stored as it always was.
_SPARSE_PLAN_FIELDS = ("kwh", "schedule", "depot_proofs", "idle_depots", "by_carrier")
_SPARSE_DESIGN_FIELDS = (
    *("cash", "running_cost", "standing_cost", "one_off_cost", "vehicles", "row", "rows"),
    *("today_digest", "keep", "territories", "with_territories", "proposed"),
    *("growth", "growth_with_fleet", "demand_levels"),
    *("max_co2", "co2_cut", "last_tonne_cost", "cheaper_cost", "cheaper_co2", "vehicle"),
)
_SPARSE_RUN_FIELDS = (
    *("stopped_by", "costs", "runner_up_depots", "runner_up_cost", "start_changes"),
    *("last_tonne_cost", "cheaper_cost", "cheaper_co2"),
)


def parse_json(text: str) -> dict[str, Any]:
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cut = (
            "; is the file cut short?"
            if not text.rstrip().endswith("\n}") and "\n" not in text[error.pos :].strip()
            else ""
        )
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}{cut}"
        ) from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"not usable JSON: {error}") from None
    if not isinstance(data, dict):
        raise InputError("expected a JSON object at the top level")
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError(f"field '{name}' is given twice in one object")
    return data


def check_format(data: dict[str, Any], kind: str) -> None:
    stated = data.get("format", f"lclrp-{kind}/1")
    if stated == f"lclrp-{kind}/1":
        return
    if str(stated).startswith(f"lclrp-{kind}/"):
        raise InputError(f"format '{stated}' needs a newer version of lclrp")
    raise InputError(f"format: expected 'lclrp-{kind}/1', but the file is {stated!r}")


def to_json(record: Instance | Plan | Design | Front) -> str:
    """JSON with one table row to a line, which reads and diffs well."""
    if isinstance(record, Instance):
        data = _instance_data(record)
    elif isinstance(record, Plan):
        data = _plan_data(record)
    else:
        data = record.model_dump(mode="json", exclude={"plans"})
        data = _without_blanks(data, _SPARSE_DESIGN_FIELDS) if isinstance(record, Design) else data
        data["plans"] = [_plan_data(plan) for plan in record.plans]
    return _laid_out(data, "") + "\n"


def _without_blanks(value: Any, sparse: Collection[str]) -> Any:
    if isinstance(value, list):
        return [_without_blanks(part, sparse) for part in value]
    if not isinstance(value, dict):
        return value
    kept = (k for k in value if value[k] not in (None, []) or k not in sparse)
    return {key: _without_blanks(value[key], sparse) for key in kept}


def _instance_data(instance: Instance) -> dict[str, Any]:
    data = instance.model_dump(mode="json", exclude_none=True)
    chosen = instance.distance.model_dump(mode="json", exclude_defaults=True)
    data["distance"] = {"metric": instance.distance.metric, **chosen}
    for table, record in TABLES.items():
        for field in (field for field in declared(record).values() if field.sparse):
            for row in data[table]:
                if field.name in row and row[field.name] == field.default:
                    del row[field.name]
    for name in ("weight", "rules"):
        if getattr(instance, name) == declared(Instance)[name].default:
            del data[name]
    if "rules" in data and not instance.rules.buffer:
        del data["rules"]["buffer"]
    return data


def _plan_data(plan: Plan) -> dict[str, Any]:
    fields = plan.model_dump(mode="json").items()
    data = {k: v for k, v in fields if v is not None or k not in _SPARSE_PLAN_FIELDS}
    if data["breakdown"] and plan.by_carrier is None and not data["breakdown"]["carriers"]:
        del data["breakdown"]["carriers"]
    data["routes"] = _without_blanks(data["routes"], ["vehicle"])
    if "schedule" in data:
        data["schedule"] = [
            {k: v for k, v in times.items() if v is not None} for times in data["schedule"]
        ]
    for field in _SPARSE_RUN_FIELDS if data["run"] else ():
        if data["run"][field] in (None, []):
            del data["run"][field]
    return data


def _laid_out(value: Any, margin: str) -> str:
    inner = margin + " "
    if isinstance(value, dict) and any(isinstance(part, list) for part in value.values()):
        fields = (f"{inner}{json.dumps(key)}: {_laid_out(v, inner)}" for key, v in value.items())
        return "{\n" + ",\n".join(fields) + f"\n{margin}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        rows = (inner + json.dumps(row, ensure_ascii=False) for row in value)
        return "[\n" + ",\n".join(rows) + f"\n{margin}]"
    return json.dumps(value, ensure_ascii=False)
