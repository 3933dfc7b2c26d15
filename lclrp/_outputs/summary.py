"""What a workbook's summary must add, so that its figures are not taken for more than they are."""

from lclrp._outputs.checked import Checked
from lclrp._outputs.money import Money
from lclrp._outputs.table import Rows
from lclrp_instances.design import Design
from lclrp_verify.days import DaysFigures
from lclrp_verify.verdict import Verdict

_CLAIMS = ("status", "lower_bound", "gap", "bound_method", "proof for ", "last_tonne", "cheaper_")


def qualified(
    summary: Rows, checked: Checked, money: Money, figures: Verdict | DaysFigures
) -> Rows:
    result, stated = checked.result, checked.origin.stated
    rows: Rows = []
    for name, value in summary:
        unchecked = stated and name.startswith(_CLAIMS) and value not in (None, "feasible")
        if unchecked and name == "status":
            rows.append([name, "feasible"])
        if name == "unit of cost":
            value = money.unit(value)
        rows.append([f"stated {name}" if unchecked else name, value])
        if name == "cost" and not money.is_cash:
            rows.append(["cash", figures.cash])
            rows += [] if money.weighted else [["carbon charge", figures.carbon_charge]]
    if not money.is_cash:
        rows.append(["note", f"Cost is {money.objective}. Cash has no carbon charge or weights."])
    has_claims = isinstance(result, Design) or result.lower_bound is not None or result.depot_proofs
    if stated and has_claims:
        note = (
            "The routes and their figures were verified. Bounds, proofs and other networks are as"
            " the file states them, and were not checked."
        )
        rows.append(["note", note])
    return rows
