"""What `solve --certify` proves within a time limit, from 20 customers to 1,000."""

import lclrp
from lclrp._study.cases import known_cases
from sections.bench import Figures, markdown
from sections.networks import towns

# Group, name and seconds.
PUBLIC = [
    ("table-8", "C20-5-1", 10),
    ("table-8", "C50-5-1", 30),
    ("table-8", "C50-5-2bis", 30),
    ("table-8", "C100-10-1", 40),
    ("table-8", "C200-10-2", 50),
    ("solomon", "R101", 20),
]
# Name, how to make it, and seconds.
GENERATED = [
    ("`towns(45, 1)`", lambda: towns(45, 1), 40),
    ("`towns(60, 1)`", lambda: towns(60, 1), 40),
    ("`generate(40, 5, limits=True)`", lambda: lclrp.generate(40, 5, limits=True), 15),
    ("`generate(1000, 20)`", lambda: lclrp.generate(1000, 20), 120),
]


def row(bench, name, instance, seconds, case=None):
    plan = lclrp.solve(instance, certify=True, time_limit=bench.seconds(seconds), threads=2)
    bound, published = plan.lower_bound, case and case.best
    if case and bound is not None and case.compare(bound) > 0:
        published += ", below the bound"
    return {
        "Instance": name,
        "Customers": len(instance.customers),
        "Limit, s": f"{bench.seconds(seconds):g}",
        "Cost": plan.cost,
        "Bound": bound,
        "Gap": outcome(plan),
        "Depots decided": decided(plan),
        "Reference": published,
    }


def decided(plan):
    proofs = plan.depot_proofs or ()
    return f"{sum(proof.decision != 'undecided' for proof in proofs)} of {len(proofs)}"


def outcome(plan):
    if plan.status == "optimal":
        return f"optimal in {plan.run.seconds:.0f} s"
    return "no bound" if plan.gap is None else f"{plan.gap:.2%}"


def measure(bench):
    rows = []
    for group, name, seconds in bench.some(PUBLIC):
        case = known_cases()[group, name]
        rows.append(row(bench, name, case.load(bench.data), seconds, case))
    rows += [row(bench, name, make(), seconds) for name, make, seconds in bench.some(GENERATED)]
    rows.sort(key=lambda line: line["Customers"])
    return Figures({"proofs": markdown(rows)}, [headline(rows)])


def headline(rows):
    """The rows are in the order of their sizes."""
    proved = [line["Customers"] for line in rows if line["Gap"].startswith("optimal")]
    longest = max((line["Limit, s"] for line in rows), key=float)
    text = f"In at most {longest} s each, it proves {len(proved)} of {len(rows)} plans optimal"
    text += f", the largest with {max(proved)} customers." if proved else "."
    bounded = [line for line in rows if line["Gap"].endswith("%")]
    if bounded:
        *smaller, largest = bounded
        text += f" The proved gap is {largest['Gap']} at {largest['Customers']:,} customers"
        worst = max((line["Gap"] for line in smaller), key=lambda gap: float(gap[:-1]), default="")
        text += (
            f", and at most {worst} on the {len(smaller)} others that have one." if smaller else "."
        )
    return text
