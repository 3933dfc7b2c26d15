"""The two stages in one program: depots, fleet and territories, and then each day's routes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import fsum, inf

import numpy as np

from lclrp_instances.arrays import Arrays, Floats, Tour
from lclrp_instances.days import present_depots
from lclrp_instances.sites import customer_of
from lclrp_mip.counts import ROOM
from lclrp_mip.extensive_form.caps import Cap, Source
from lclrp_mip.extensive_form.program import Program, ones
from lclrp_mip.extensive_form.routes import Figures
from lclrp_verify.tolerance import exceeds

# A depot's capacity is so many parts, and goods are rounded down to whole ones. So no row strains
# HiGHS's tolerances. The few overloads that this lets through are cut off as they turn up.
_PARTS = 1_000


class Model:
    """With `network`, exactly those depots are paid for. `max_co2` limits the mean."""

    def __init__(
        self,
        days: Sequence[Arrays],
        routes: Sequence[Mapping[Tour, Figures]],
        territories: bool,
        network: frozenset[int] | None,
        max_co2: float = inf,
    ) -> None:
        self.program = Program()
        self._days, self._routes, self._network = days, routes, network
        total = fsum(day.instance.weight for day in days)
        self._shares = [day.instance.weight / total for day in days]
        # The columns: by depot, by depot and owned type, by day and customer and depot, and by
        # day and route.
        self._open: list[int] = []
        self._owned: dict[tuple[int, int], int] = {}
        self._served: list[list[list[int]]] = []
        self._driven: list[dict[Tour, int]] = []
        self._worth_keeping: set[int] = set()
        self._add_depots()
        self._add_fleet()
        self._add_assignments(territories)
        for day in range(len(days)):
            self._add_routes(day)
            self._add_capacities(day)
        limits = [({day: 1.0}, arrays.max_co2) for day, arrays in enumerate(days)]
        limits.append((dict(enumerate(self._shares)), max_co2))
        self._caps = [self._cap(shares, limit) for shares, limit in limits if limit < inf]

    def tours(self, values: Floats) -> tuple[tuple[Tour, ...], ...]:
        return tuple(
            tuple(sorted(tour for tour, column in driven.items() if values[column]))
            for driven in self._driven
        )

    def depots(self, values: Floats) -> frozenset[int]:
        """One that is idle stays only for a reason, even if it costs nothing."""
        if self._network is not None:
            return self._network
        used = {tour.depot for tours in self.tours(values) for tour in tours}
        return frozenset(used | {g for g in self._worth_keeping if values[self._open[g]]})

    def _add_depots(self) -> None:
        program, first = self.program, self._days[0].instance
        present = present_depots([day.instance for day in self._days])
        horizon = first.objective.horizon_days or 1.0
        rents = np.array(self._shares) @ np.array([day.depot_cost for day in self._days])
        sites = defaultdict(list)
        for g, (depot, rent) in enumerate(zip(first.depots, rents.tolist(), strict=True)):
            is_present = depot.id in present
            with_it = rent + (0.0 if is_present else depot.opening_cost / horizon)
            without_it = depot.closing_cost / horizon if is_present else 0.0
            opened = program.column(with_it, depot.status == "open", depot.status != "closed")
            # Closing has a column of its own, so that no cost is negative and none cancels another.
            program.exactly(ones([opened, program.column(without_it)]), 1)
            if self._network is not None:
                program.exactly({opened: 1}, g in self._network)
            if depot.status == "open" or with_it < without_it:
                self._worth_keeping.add(g)
            if depot.site is not None:
                sites[depot.site].append(opened)
            self._open.append(opened)
        for sizes in sites.values():
            program.at_most(ones(sizes), 1)
        program.at_most(ones(self._open), min(first.rules.max_depots or inf, len(self._open)))

    def _add_fleet(self) -> None:
        first, most = self._days[0], max(day.customers for day in self._days)
        for k, vehicle in enumerate(first.instance.vehicle_types):
            if vehicle.standing_cost:
                for g in range(first.depots):
                    self._owned[g, k] = self.program.column(vehicle.standing_cost, upper=most)
                fleet = ones(self._owned[g, k] for g in range(first.depots))
                self.program.at_most(fleet, first.available[k])

    def _add_assignments(self, territories: bool) -> None:
        """With territories, a customer has the same columns on all days."""
        program = self.program
        homes: dict[str, list[int]] = {}
        for day in self._days:
            homes = homes if territories else {}
            for customer in day.instance.customers:
                if customer.id not in homes:
                    homes[customer.id] = [program.column() for _ in self._open]
                    program.exactly(ones(homes[customer.id]), 1)
                    for served, opened in zip(homes[customer.id], self._open, strict=True):
                        program.at_most({served: 1, opened: -1}, 0)
            self._served.append([homes[customer.id] for customer in day.instance.customers])
        # The loads of a split order belong to one territory.
        first: dict[str, list[int]] = {}
        for stop, columns in homes.items() if territories else ():
            for own, other in zip(
                columns, first.setdefault(customer_of(stop), columns), strict=True
            ):
                if own != other:
                    program.exactly({own: 1, other: -1}, 0)

    def _add_routes(self, day: int) -> None:
        program, arrays = self.program, self._days[day]
        driven = {
            tour: program.column(self._shares[day] * figures.cost)
            for tour, figures in self._routes[day].items()
            if self._network is None or tour.depot in self._network
        }
        self._driven.append(driven)
        calling, based = defaultdict(list), defaultdict(list)
        from_depot, of_type = defaultdict(list), defaultdict(list)
        for tour, column in driven.items():
            based[tour.depot, tour.vehicle].append(column)
            from_depot[tour.depot].append(column)
            of_type[tour.vehicle].append(column)
            for stop in tour.stops:
                calling[stop, tour.depot].append(column)
        for i, homes in enumerate(self._served[day]):
            for g, served in enumerate(homes):
                program.exactly(ones(calling[i, g]) | {served: -1}, 0)
        for base, owned in self._owned.items():
            program.at_most(ones(based[base]) | {owned: -1}, 0)
        for g, most in enumerate(arrays.depot_available.tolist()):
            if most < arrays.customers:
                program.at_most(ones(from_depot[g]) | {self._open[g]: -int(most)}, 0)
        for k, most in enumerate(arrays.available.tolist()):
            if most < arrays.customers:
                program.at_most(ones(of_type[k]), most)

    def _add_capacities(self, day: int) -> None:
        arrays = self._days[day]
        for g, capacity in enumerate(arrays.depot_capacity.tolist()):
            for goods in (arrays.delivery, arrays.pickup):
                # No route is listed with more than its depot can take, which settles a limit of 0.
                if goods.sum() > capacity > 0:
                    parts = np.minimum(goods, capacity) / (capacity * ROOM) * _PARTS
                    terms = zip(self._served[day], parts.astype(int).tolist(), strict=True)
                    row = {homes[g]: part for homes, part in terms if part}
                    self.program.at_most(row | {self._open[g]: -_PARTS}, 0)

    def _sources(self, shares: Mapping[int, float]) -> dict[int, Source]:
        """For a mean of some days. A job is a day and a customer, or -1 and a depot."""
        sources = {
            column: Source(co2, frozenset([(-1, g)]))
            for g, (column, co2) in enumerate(
                zip(self._open, self._days[0].depot_co2.tolist(), strict=True)
            )
        }
        for day, share in shares.items():
            for tour, column in self._driven[day].items():
                jobs = frozenset((day, stop) for stop in tour.stops)
                sources[column] = Source(share * self._routes[day][tour].co2, jobs)
        return sources

    def _cap(self, shares: Mapping[int, float], limit: float) -> Cap:
        sources = self._sources(shares)
        paid = self._network or np.flatnonzero(self._days[0].forced_open).tolist()
        certain = fsum(sources.pop(self._open[g]).co2 for g in paid)
        return Cap(self.program, sources, certain, limit)

    def cut_off_excesses(self, values: Floats) -> bool:
        """Forbid what takes a solution over a depot's capacity or a cap. False if nothing does."""
        cuts = [self._cut_off_overloads(values), *(cap.cut_off(values) for cap in self._caps)]
        return any(cuts)

    def _cut_off_overloads(self, values: Floats) -> bool:
        """Forbid each set of customers that overloads its depot. False if there is none."""
        found = False
        for arrays, served in zip(self._days, self._served, strict=True):
            for g, capacity in enumerate(arrays.depot_capacity.tolist()):
                own = [i for i, homes in enumerate(served) if values[homes[g]]]
                for goods in (arrays.delivery, arrays.pickup):
                    # The heaviest that are too many: the fewer they are, the more the cut forbids.
                    heaviest = sorted(own, key=goods.tolist().__getitem__, reverse=True)
                    covers = (heaviest[:size] for size in range(1, len(own) + 1))
                    if cover := next((c for c in covers if exceeds(fsum(goods[c]), capacity)), []):
                        self.program.at_most(ones(served[i][g] for i in cover), len(cover) - 1)
                        found = True
        return found

    def turn_to_co2(self) -> None:
        """Minimise the mean CO2."""
        self.program.costs = [0.0] * len(self.program.costs)
        for column, source in self._sources(dict(enumerate(self._shares))).items():
            self.program.costs[column] = source.co2

    def turn_to_weightless_days(self, values: Floats) -> None:
        """Keep all that a solution pays for, and minimise the routes of the days of weight 0."""
        program = self.program
        program.costs = [0.0] * len(program.costs)
        depots = self.depots(values)
        kept = {column: values[column] for column in self._owned.values()}
        kept |= {column: g in depots for g, column in enumerate(self._open)}
        for share, routes, driven in zip(self._shares, self._routes, self._driven, strict=True):
            for tour, column in driven.items():
                if share:
                    kept[column] = values[column]
                else:
                    program.costs[column] = routes[tour].cost
        for column, value in kept.items():
            program.lower[column] = program.upper[column] = value
