"""Extension, dominance and concatenation for the resources of time and volume.

Labelling calls these only where its `limits` is not None. Numba decides that as it compiles, so an
instance without time or volume gets machine code without them.
"""

import math

from lclrp_runtime.jit import Row, inline


@inline
def start_resources(root: Row, depot: Row) -> None:
    root.earliest, root.latest, root.duration = depot.opens, depot.closes, 0.0
    root.picked_volume = root.peak_volume = 0.0
    root.due = math.inf


@inline
def window_count(limits: Row | None, stop: Row) -> int:
    if limits is not None:
        return int(stop.windows)
    return 1


@inline
def extend_resources(limits: Row, old: Row, arc: Row, stop: Row, window: Row, new: Row) -> bool:
    """Fill in the new label, and add its waiting to its cost. False if it breaks a limit."""
    waiting = _waiting(old, arc, window.opens)
    new.cost += limits.per_duration * waiting
    new.duration = old.duration + arc.time + waiting
    new.earliest = max(old.earliest + arc.time, window.opens)
    new.latest = min(max(old.latest + arc.time, window.opens), window.closes)
    if limits.has_releases:
        ready, new.due = _ready(old, stop.release), min(old.due, stop.due)
        new.earliest = max(new.earliest, ready + arc.time)
        if (ready > old.latest) | (new.earliest + stop.home_time > new.due):
            return False
    new.picked_volume = old.picked_volume + stop.pickup_volume
    new.peak_volume = max(old.peak_volume + stop.delivery_volume, new.picked_volume)
    late = (new.earliest > window.closes) | (new.duration + stop.home_time > limits.max_duration)
    return not late | (new.peak_volume > limits.volume)


@inline
def is_past_half(limits: Row, old: Row, arc: Row, opens: float) -> bool:
    """Whether an extension into this window would pass the half-way point in time or duration."""
    earliest = max(old.earliest + arc.time, opens)
    duration = old.duration + arc.time + _waiting(old, arc, opens)
    return bool((earliest > limits.half_time) | (duration > limits.half_duration))


@inline
def extra_waiting(limits: Row, a: Row, b: Row) -> float:
    """The most by which `a` can wait longer than `b` on one and the same completion."""
    return float(max(0.0, min(b.latest, limits.last_opening) - a.latest))


@inline
def uses_more(limits: Row, a: Row, b: Row, waiting: float) -> bool:
    """Whether some completion could be too late, too long or too bulky for `a`, but not for `b`."""
    later = limits.has_deadlines & (a.earliest > b.earliest)
    if limits.has_releases and not later:
        # The latest release that `b` could still meet is the worst for `a`.
        ready = min(b.latest - b.duration, limits.last_release) + a.duration
        later = (a.due < b.due) | (ready > min(a.latest, _ready(b, limits.last_release), b.latest))
    longer = limits.has_shift & (a.duration + waiting > b.duration)
    fuller = (a.peak_volume > b.peak_volume) | (a.picked_volume > b.picked_volume)
    return bool(later | longer | fuller)


@inline
def waiting_at_join(head: Row, arc: Row, tail: Row) -> float:
    """The tail's times are negated: it adds no waiting if it starts at `-tail.latest` or later."""
    return _waiting(head, arc, -tail.latest)


@inline
def can_join(limits: Row, head: Row, arc: Row, tail: Row, waiting: float) -> bool:
    duration = head.duration + arc.time + waiting + tail.duration
    volume = max(head.peak_volume + tail.picked_volume, tail.peak_volume + head.picked_volume)
    late = (head.earliest + arc.time > -tail.earliest) | (duration > limits.max_duration)
    if limits.has_releases:
        # Each half's `due` is the other's release.
        ready, back = _ready(head, -tail.due), _ready(tail, -head.due)
        late |= (ready > head.latest) | (back > tail.latest) | (ready + arc.time > -back)
    return not late | (volume > limits.volume)


@inline
def _ready(label: Row, release: float) -> float:
    """Its `earliest` if it leaves no sooner than this. Above its `latest` if it cannot."""
    return float(max(label.earliest, release + label.duration))


@inline
def _waiting(old: Row, arc: Row, opens: float) -> float:
    """The waiting that no later departure can avoid."""
    return float(max(0.0, opens - (old.latest + arc.time)))
