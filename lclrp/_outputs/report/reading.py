"""The report's account of how the input was read."""

from lclrp._outputs.report.markup import Markup, joined, section, table, tag
from lclrp._outputs.text import amount, counted
from lclrp._reading.check import Reading


def warnings_box(reading: Reading) -> Markup:
    """For the top of the page, beside the verdict."""
    if not reading.warnings:
        return joined([])
    title = f"{counted(len(reading.warnings), 'warning')} about the input. "
    items = (tag("li", note) for note in reading.warnings)
    lead = "The answer is right only if the input was read as it was meant."
    return tag("div", tag("b", title), lead, tag("ul", *items), id="warnings")


def reading_section(reading: Reading) -> Markup:
    totals = [[total.name, amount(total.value), total.unit] for total in reading.totals]
    parts = [table(["Total", "", ""], totals, id="totals")]
    if reading.notes:
        rows = [[tag("b", n.kind) if n.warning else n.kind, n.place, n.text] for n in reading.notes]
        parts.append(table(["What", "Where", "How"], rows, id="reading"))
    return section("How the input was read", *parts, wide=True)
