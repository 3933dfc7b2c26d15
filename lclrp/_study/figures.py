"""The box plots of the paper's Figures 2 to 5, by size of instance."""

from collections.abc import Sequence
from pathlib import Path

from lclrp._extras import optional
from lclrp._study.journal import RunRow
from lclrp._study.summary import values
from lclrp._study.tables import grouped
from lclrp_instances.files import replacing

# Number, group, what is plotted, and the strategies (None: all).
_FIGURES = (
    (2, "table-8", {"seconds": "Seconds"}, None),
    (3, "table-9", {"seconds": "Seconds"}, None),
    (4, "table-9", {"cost": "Cost", "co2": "CO2 (kg)"}, None),
    (5, "table-8", {"cost": "Cost"}, "qs-gd"),
)


def draw_figures(rows: Sequence[RunRow], out: Path) -> None:
    figures = optional("matplotlib.figure", "plot")
    for number, group, fields, strategy in _FIGURES:
        chosen = [r for r in rows if r.group == group and strategy in (None, r.strategy) and r.cost]
        panels = grouped(chosen, lambda row: row.strategy)
        if not panels:
            continue
        size = (max(6.0, 4.2 * len(panels)), 3.4 * len(fields))
        figure = figures.Figure(figsize=size, layout="constrained")
        grid = figure.subplots(len(fields), len(panels), squeeze=False, sharey="row")
        for line, (field, title) in zip(grid, fields.items(), strict=True):
            line[0].set_ylabel(title)
            for axes, (name, runs) in zip(line, panels.items(), strict=True):
                boxes = dict(sorted(grouped(runs, _size).items()))
                labels = [f"{customers}/{depots}{kind}" for customers, depots, kind in boxes]
                data = [values(own, field) for own in boxes.values()]
                axes.boxplot(data, tick_labels=labels, showfliers=False)
                axes.set(title=name.upper(), xlabel="Customers/depots")
                axes.tick_params(axis="x", labelrotation=45)
        with replacing(out.with_suffix(f".figure-{number}.png")) as scratch:
            figure.savefig(scratch, dpi=110)


def _size(row: RunRow) -> tuple[int, int, str]:
    """Prins marks the instances with larger vehicles by a b."""
    larger = row.instance.removesuffix("bis").endswith("b")
    return row.customers, row.depots, "b" if larger else ""
