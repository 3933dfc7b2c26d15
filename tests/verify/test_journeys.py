"""A vehicle's day against brute force, which goes through it one unit of time after another."""

import random

import numpy as np
import pytest

import lclrp
from driven import driven_instance
from lclrp_instances.arrays import Tour, to_arrays
from lclrp_verify.obstacles import obstacles

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
END, NEVER = 260, -(10**6)
ON_TIME = {"latest", "break_after", "schedule"}


def drawn(seed):
    """One vehicle, with no limit but those on time."""
    instance, draw = driven_instance(seed, 4), random.Random(seed)
    rest = {"break_after": draw.randint(2, 14), "break_time": draw.randint(1, 5)}
    van = instance.vehicle_types[0].replace(
        max_trips=4, max_duration=None, **rest if seed % 4 else {}
    )
    instance = instance.replace(vehicle_types=[van, *instance.vehicle_types[1:]])
    stops = draw.sample(range(4), draw.randint(1, 4))
    stops.sort(key=lambda i: to_arrays(instance).latest[i] + draw.randint(0, 20))
    reloads = tuple(i for i in range(1, len(stops)) if draw.random() < 0.3)
    return instance, Tour(0, 0, tuple(stops), reloads)


def least_duration(instance, tour):
    """`left[t, x]` is the latest departure by which it can be at time t, x after its last break."""
    van, depot, buffer = instance.vehicle_types[0], instance.depots[0], instance.rules.buffer
    times = np.nan_to_num(to_arrays(instance).travel_times, posinf=0) / van.speed_factor
    after, rest, clock = int(van.break_after or END), int(van.break_time or END), np.arange(END)

    def work(left, time):
        later = np.full_like(left, NEVER)
        later[time:, time:] = left[: END - time, : max(0, after + 1 - time)]
        return later

    def idle(left):
        for t in range(int((left >= 0).any(axis=1).argmax()), END - 1):
            left[t + 1, 1:] = np.maximum(left[t + 1, 1:], left[t, :-1])
            if t + rest < END:
                left[t + rest, 0] = max(left[t + rest, 0], left[t].max())
        return left

    def way(left, time):
        for _ in range(int(time)):
            left = work(idle(left), 1)
        return idle(left)

    def within(left, windows):
        kept = np.any([(a <= clock) & (clock <= (END if z is None else z)) for a, z in windows], 0)
        return np.where(kept[:, None], left, NEVER)

    left = None
    for trip in tour.trips:
        if left is None:
            left = np.full((END, after + 1), NEVER)
            left[:, 0] = clock
        else:
            left = way(left, depot.reload_time)
        ready = max(depot.earliest, van.earliest, *(instance.customers[i].release for i in trip))
        left, place = within(left, [(ready, None)]), 4
        for i in trip:
            stop = instance.customers[i]
            windows = stop.windows or [(stop.earliest, stop.latest)]
            left = way(left, times[place, i])
            left = within(left, [(a, z and max(a, z - buffer)) for a, z in windows])
            left, place = work(left, int(stop.service_time)), i
        left = within(within(way(left, times[place, 4]), [(0, depot.latest)]), [(0, van.latest)])
    least = (clock[:, None] - left).min()
    return least if least < END else None


def verdict_of(instance, tour, schedule=None):
    plan = lclrp.Plan(routes=to_arrays(instance).routes([tour]), schedule=schedule)
    verdict = lclrp.verify(instance, plan)
    return verdict, [fault for fault in verdict.violations if fault.constraint in ON_TIME]


def schedule_of(verdict):
    names = "departure", "return_time", "duration", "breaks"
    return [
        {name: getattr(route, name) for name in names} | {"stops": [*map(dict, route.stops)]}
        for route in verdict.routes
    ]


def can_be_driven(instance, tour, schedule):
    """From the rules' words, minute by minute."""
    van, depot = instance.vehicle_types[0], instance.depots[0]
    arrays, rest = to_arrays(instance), van.break_time or 0
    times = np.nan_to_num(arrays.travel_times, posinf=0) / van.speed_factor
    breaks = sorted(start for trip in schedule for start in trip["breaks"] or ())
    first, last = schedule[0]["departure"], schedule[-1]["return_time"]

    def free(begin, end):
        return end - begin - sum(max(0, min(end, b + rest) - max(begin, b)) for b in breaks)

    kept, back = [last <= min(depot.latest or END, van.latest or END)], None
    for trip, own in zip(tour.trips, schedule, strict=True):
        ready = max(depot.earliest, van.earliest, arrays.release[[*trip]].max())
        kept += [own["departure"] >= ready]
        kept += [back is None or free(back, own["departure"]) >= depot.reload_time]
        place, clock = 4, own["departure"]
        for i, stop in zip(trip, own["stops"], strict=True):
            done = stop["start"] + arrays.service_time[i]
            kept += [free(clock, stop["arrival"]) >= times[place, i], stop["departure"] >= done]
            kept += [clock <= stop["arrival"] <= stop["start"]]
            kept += [not any(b < done and stop["start"] < b + rest for b in breaks)]
            kept += [any(a <= stop["start"] <= z for a, z in arrays.windows[i])]
            place, clock = i, stop["departure"]
        back = own["return_time"]
        kept += [clock <= back, free(clock, back) >= times[place, 4]]
    stretches = np.array([*breaks, last]) - [first, *(b + rest for b in breaks)]
    return all(kept) and stretches.min() >= 0 and stretches.max() <= (van.break_after or END)


@pytest.mark.parametrize("first", [0, 100])
def test_the_timetable_can_be_driven_and_has_the_least_duration(first):
    with_breaks = late = 0
    for seed in range(first, first + 100):
        instance, tour = drawn(seed)
        least, (verdict, faults) = least_duration(instance, tour), verdict_of(instance, tour)
        assert (least is None) == bool(faults), seed
        late += least is None
        if least is not None:
            assert verdict.duration == least, seed
            assert can_be_driven(instance, tour, schedule_of(verdict)), seed
            with_breaks += any(route.breaks for route in verdict.routes)
    assert with_breaks > 15 and late > 15


def test_a_stated_timetable_is_judged_by_its_meaning():
    outcomes = []
    for seed in range(400):
        (instance, tour), draw = drawn(seed), random.Random(seed)
        types = [kind.replace(time_cost=0) for kind in instance.vehicle_types]
        verdict, faults = verdict_of(instance := instance.replace(vehicle_types=types), tour)
        if faults or not any(route.breaks for route in verdict.routes):
            continue
        for _ in range(6):
            schedule = schedule_of(verdict)
            trip = draw.choice([trip for trip in schedule if trip["breaks"]])
            breaks = [*trip["breaks"]]
            breaks[draw.randrange(len(breaks))] += draw.choice([-2, -1, 1, 2])
            trip["breaks"] = breaks[: -1 if draw.random() < 0.1 else None]
            outcomes.append(not verdict_of(instance, tour, schedule)[1])
            # An arrival that is later than need be is refused, unless a break is on that way.
            assert can_be_driven(instance, tour, schedule) or not outcomes[-1], (seed, schedule)
            if not outcomes[-1] and can_be_driven(instance, tour, schedule):
                assert "claims" in verdict_of(instance, tour, schedule)[1][0].message
    assert min(outcomes.count(True), outcomes.count(False)) > 40


def two_trips(**van):
    customer = {"x": 2, "y": 0, "delivery": 5, "service_time": 1}
    return lclrp.Instance(
        customers=[
            customer | {"id": "a"},
            customer | {"id": "b", "release": 7},
            customer | {"id": "c", "carrier_cost": 40, "carrier_co2": 3},
        ],
        depots=[{"id": name, "x": 0, "y": 0, "reload_time": 1} for name in ("d", "e")],
        vehicle_types=[
            {"id": "van", "capacity": 5, "fixed_cost": 100, "time_cost": 2, "distance_cost": 1}
            | {"max_trips": 2, "available": 1, **van}
        ],
        distance={"speed": 1},
        objective={"vehicle_weight": 3, "carbon_price": 1},
    )


def trips(*stops, by_carrier=("c",), depots="dd"):
    routes = [
        {"depot": depot, "vehicle_type": "van", "customers": [stop], "vehicle": "one"}
        for stop, depot in zip(stops, depots, strict=True)
    ]
    return lclrp.Plan(routes=routes, by_carrier=by_carrier)


def test_a_vehicle_is_paid_once_for_its_whole_day_and_a_carrier_without_a_weight():
    verdict = lclrp.verify(two_trips(break_after=6, break_time=2), trips("a", "b"))
    assert verdict.valid and (verdict.duration, verdict.co2) == (13, 3)
    assert verdict.cost == 3 * (100 + 2 * 13) + 8 + 40 + 3
    assert [(route.trip, route.departure, route.breaks) for route in verdict.routes] == [
        (1, 0, ()),
        (2, 8, (6,)),
    ]


@pytest.mark.parametrize(
    ("van", "plan", "words"),
    [
        ({"max_trips": 1}, trips("a", "b"), "vehicle 'one': makes 2 trips"),
        ({"max_distance": 7}, trips("a", "b"), "vehicle 'one': length 8 is 1 over"),
        ({"max_duration": 10}, trips("a", "b"), "vehicle 'one': duration 11 is 1 over"),
        ({"latest": 11}, trips("a", "b"), "route 2: returns to depot 'd' at 12"),
        ({}, trips("a", "b", depots="de"), "has trips with depot 'd' and with 'e'"),
        ({}, trips("a", "b", by_carrier=()), "'c': is not visited"),
        ({}, trips("a", "b", by_carrier=("c", "c")), "'c': is more than once left to a carrier"),
        ({}, trips("a", "b", by_carrier=("c", "z")), "has no customer 'z'"),
        ({}, trips("a", "c", by_carrier=("b",)), "'b': is left to a carrier, but has no price"),
    ],
)
def test_each_rule_is_named(van, plan, words):
    (fault,) = lclrp.verify(two_trips(**van), plan).violations
    assert words in str(fault)


def test_a_stop_is_late_if_slower_only_where_no_wait_takes_up_the_delay():
    instance = two_trips()
    a, b, c = instance.customers
    instance = instance.replace(customers=[a.replace(latest=2), b.replace(latest=9.3), c])
    routes = lclrp.verify(instance, trips("a", "b")).routes
    assert [route.late_if_slower for route in routes] == [("a",), ()]


@pytest.mark.parametrize(
    ("van", "words"),
    [
        ({"break_after": 0.5, "break_time": 1}, "service_time of 1, which no break may interrupt"),
        ({"latest": 11}, "service at customer 'b' ends at 10 at the soonest"),
        ({"max_trips": 1}, "total delivery is 10, but all available vehicles together hold 5"),
        ({"speed_factor": 0.5, "max_duration": 8}, "takes at least 9 with service"),
    ],
)
def test_input_that_cannot_work_is_named(van, words):
    assert not obstacles(two_trips())
    assert words in obstacles(two_trips(**van))[0]
