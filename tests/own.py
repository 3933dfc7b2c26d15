"""A selection rule, an acceptance rule and an operator, as a user might write them."""

import math
import random

import numpy as np


def last_or_any(state):
    return state.operators - 1 if random.random() < 0.8 else random.randrange(state.operators)


def annealing(state):
    return -state.temperature * math.log(1 - random.random())


def deal(pair):
    """Shuffles both routes together, and may leave some customers out."""
    stops = np.concatenate((pair.first, pair.second))
    np.random.shuffle(stops)
    cut = random.randint(0, len(stops))
    return stops[:cut], [stop for stop in stops[cut:] if random.random() < 0.7]
