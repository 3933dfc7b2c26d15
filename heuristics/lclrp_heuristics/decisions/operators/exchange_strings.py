"""Two routes trade strings of about equal weight, which full vehicles allow (CROSS exchange).

After Taillard and others (1997). Moves are sought by distance and weight alone, which is quick. The
one that is made gets its real price.
"""

from lclrp_heuristics.decisions.operators.settings import OPERATORS
from lclrp_heuristics.engine.distance import distance
from lclrp_heuristics.engine.edits import link, random_customer, unlink
from lclrp_heuristics.engine.limits import LOAD
from lclrp_heuristics.engine.moves import reverse_stretch
from lclrp_heuristics.engine.pricing import change_so_far
from lclrp_heuristics.engine.rng import below, uniform
from lclrp_heuristics.engine.tables import NONE, State
from lclrp_heuristics.engine.totals import refresh_on
from lclrp_heuristics.engine.undo import touch
from lclrp_runtime.jit import Row, inline, kernel


@kernel
def exchange_strings(s: State) -> float:
    return _first_exchange(s, OPERATORS.exchanged)


@kernel
def exchange_short_strings(s: State) -> float:
    return _first_exchange(s, OPERATORS.exchanged_short)


@kernel
def _first_exchange(s: State, most: int) -> float:
    """Link a customer to a neighbour. On its own route, that reverses the stretch between them."""
    scalars = s.scalars
    for _ in range(OPERATORS.exchange_draws):
        u = random_customer(s)
        at_u, forward = s.node[u], below(scalars, 2) == 0
        route = s.route[at_u.route]
        allowed = scalars.tolerance / s.vehicle[route.vehicle].per_distance
        reach = _leg(s, at_u, forward) + allowed
        for i in range(min(OPERATORS.exchange_neighbours, s.neighbours.shape[1])):
            if s.closeness[u, i] > reach:
                break
            v = s.neighbours[u, i]
            scalars.work += 1
            if s.node[v].route == at_u.route:
                if _reversed(s, u, v, forward, allowed):
                    return change_so_far(s)
            elif s.node[v].route != NONE:
                for way in (forward, not forward):
                    if _exchanged(s, u, v, forward, way, allowed, most):
                        return change_so_far(s)
    return 0.0


@inline
def _step(node: Row, forward: bool) -> int:
    return int(node.next if forward else node.prev)


@inline
def _leg(s: State, node: Row, forward: bool) -> float:
    return float(node.leg if forward else s.node[node.prev].leg)


@inline
def _reversed(s: State, u: int, v: int, forward: bool, allowed: float) -> bool:
    at_u, at_v = s.node[u], s.node[v]
    if _step(at_u, forward) == v or _step(at_v, forward) == u:
        return False
    longer = distance(s, u, v) - _leg(s, at_u, forward) - _leg(s, at_v, forward)
    longer += distance(s, s.node[_step(at_u, forward)].site, s.node[_step(at_v, forward)].site)
    if not longer < allowed:
        return False
    first, last = (u + 0, v + 0) if at_u.position < at_v.position else (v + 0, u + 0)
    if forward:
        reverse_stretch(s, s.node[first].next, last)
    else:
        reverse_stretch(s, first, s.node[last].prev)
    return True


@kernel
def _exchanged(s: State, u: int, v: int, on_a: bool, on_b: bool, allowed: float, most: int) -> bool:
    """A string from `v` goes behind `u`, and the one that was there takes its place.

    Each route is read forwards if its flag is set. The lighter string grows by one customer at a
    time, so the pairs of about equal weight are all seen in one pass.
    """
    customers, at_u, at_v = s.scalars.customers, s.node[u], s.node[v]
    a, b = s.route[at_u.route], s.route[at_v.route]
    first, before_v = s.node[_step(at_u, on_a)], s.node[_step(at_v, not on_b)]
    joined, cut_a, cut_b = distance(s, u, v), _leg(s, at_u, on_a), _leg(s, at_v, not on_b)
    crossing = distance(s, before_v.site, first.site)
    if joined + crossing - cut_a - cut_b > allowed:
        return False
    type_a, type_b = s.vehicle[a.vehicle], s.vehicle[b.vehicle]
    rate_a, rate_b, penalty = _rate(type_a, a), _rate(type_b, b), s.limit[LOAD].penalty
    room_a, room_b = type_a.capacity - a.peak_load, type_b.capacity - b.peak_load
    if a.depot != b.depot:
        room_a, room_b = min(room_a, _room(s.depot[a.depot])), min(room_b, _room(s.depot[b.depot]))
    overload = max(-room_a, 0.0) + max(-room_b, 0.0)
    # What route a gains in room if the two trade their vehicles too.
    upgrade = type_b.capacity - type_a.capacity
    if upgrade and (s.scalars.pinned or below(s.scalars, 2)):
        upgrade = 0.0
    # The strings are kept near this net weight to route a: any that both routes can take.
    balance = upgrade - room_b + (room_a + room_b) * uniform(s.scalars)
    best, best_x, best_y, trading = s.scalars.tolerance, NONE, NONE, False
    x, y, to_a = u + 0, v + 0, _weight(s, v)
    for _ in range(most):
        at_x, at_y = s.node[x], s.node[y]
        next_x, next_y = _step(at_x, on_a), _step(at_y, on_b)
        moved = abs(at_y.distance - at_v.distance)
        longer_a = joined - _leg(s, at_x, on_a) + distance(s, y, s.node[next_x].site)
        longer_b = -cut_b - _leg(s, at_y, on_b)
        if x == u:
            longer_b += distance(s, before_v.site, s.node[next_y].site)
        else:
            moved -= abs(at_x.distance - first.distance)
            longer_a -= cut_a
            longer_b += crossing + distance(s, x, s.node[next_y].site)
        longer_a, longer_b = longer_a + moved, longer_b - moved
        change = rate_a * longer_a + rate_b * longer_b
        change += penalty * (max(to_a - room_a, 0.0) + max(-to_a - room_b, 0.0) - overload)
        if change < best:
            best, best_x, best_y, trading = change, x, y, False
        if upgrade:
            change = rate_b * longer_a + rate_a * longer_b
            change += (rate_b - rate_a) * (a.distance - b.distance)
            over = max(to_a - room_a - upgrade, 0.0) + max(upgrade - to_a - room_b, 0.0)
            change += penalty * (over - overload)
            if change < best:
                best, best_x, best_y, trading = change, x, y, True
        s.scalars.work += 1
        if next_x < customers and (
            to_a > balance or (next_y >= customers and to_a > upgrade - room_b)
        ):
            x, to_a = next_x, to_a - _weight(s, next_x)
        elif next_y < customers and to_a <= max(balance, upgrade + room_a):
            y, to_a = next_y, to_a + _weight(s, next_y)
        else:
            break
    if best_x == NONE:
        return False
    route_a, route_b, own_a, own_b = at_u.route, at_v.route, a.vehicle, b.vehicle
    _exchange(s, u, best_x, v, best_y, on_a, on_b)
    refresh_on(s, route_a, own_b if trading else NONE)
    refresh_on(s, route_b, own_a if trading else NONE)
    return True


@inline
def _rate(vehicle: Row, route: Row) -> float:
    """For a unit of distance at the route's mean load."""
    load = route.load_distance / route.distance if route.distance else 0.0
    return float(vehicle.per_distance + vehicle.per_load_distance * load)


@inline
def _room(depot: Row) -> float:
    return float(min(depot.delivery_room - depot.delivery, depot.pickup_room - depot.pickup))


@inline
def _weight(s: State, customer: int) -> float:
    return float(max(s.site[customer].delivery, s.site[customer].pickup))


@kernel
def _exchange(s: State, u: int, x: int, v: int, y: int, on_a: bool, on_b: bool) -> None:
    """The customers behind `u` up to `x` trade places with those from `v` to `y`."""
    a, b = s.node[u].route, s.node[v].route
    touch(s, a)
    touch(s, b)
    before_v, after_u = _step(s.node[v], not on_b), _step(s.node[u], on_a)
    from_a = _stops_apart(s.node[u], s.node[x])
    from_b = _stops_apart(s.node[v], s.node[y]) + 1
    _move_string(s, v, from_b, on_b, u, on_a)
    _move_string(s, after_u, from_a, on_a, before_v, on_b)


@inline
def _stops_apart(a: Row, b: Row) -> int:
    return int(max(a.position, b.position) - min(a.position, b.position))


@kernel
def _move_string(s: State, first: int, length: int, read: bool, behind: int, write: bool) -> None:
    for _ in range(length):
        following = _step(s.node[first], read)
        unlink(s, first)
        link(s, first, behind if write else s.node[behind].prev)
        first, behind = following, first
