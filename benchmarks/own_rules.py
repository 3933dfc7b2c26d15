"""The speed of a user's rules, beside the built-in ones that make the same choices.

python benchmarks/own_rules.py     about 2 minutes
"""

import math
import random
from statistics import median

import numpy as np

import lclrp
from sections.bench import markdown

REPEATS = 5


def uniform(state):
    return random.randrange(state.operators)


def annealing(state):
    return -state.temperature * math.log(1 - random.random())


def cross(pair):
    i, j = random.randint(0, len(pair.first)), random.randint(0, len(pair.second))
    return (
        np.concatenate((pair.first[:i], pair.second[j:])),
        np.concatenate((pair.second[:j], pair.first[i:])),
    )


BUILT_IN = {"selection": "uniform", "acceptance": "geometric"}
VARIANTS = {
    "Selection": {"selection": uniform},
    "Acceptance": {"acceptance": annealing},
    "Both": {"selection": uniform, "acceptance": annealing},
    "One more operator": {"operators": [cross]},
}


def speed(instance, preset, options):
    run = lclrp.solve(instance, preset=preset, time_limit=1, threads=1, **BUILT_IN | options).run
    return run.iterations / run.seconds


def main():
    rows = []
    for preset, customers in (("default", 20), ("default", 200), ("paper", 20), ("paper", 200)):
        instance, shares = lclrp.generate(customers, 5), {name: [] for name in VARIANTS}
        for _ in range(REPEATS):
            usual = speed(instance, preset, {})
            for name, options in VARIANTS.items():
                shares[name].append(speed(instance, preset, options) / usual)
        figures = {name: f"{median(own):.0%}" for name, own in shares.items()}
        rows.append({"Preset": f"`{preset}`", "Customers": customers, **figures})
    print(markdown(rows))


if __name__ == "__main__":
    main()
