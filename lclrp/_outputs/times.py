"""Times in words: on the clock where an instance plainly counts hours, or else as numbers."""

from lclrp._words import figure
from lclrp_instances.clock import clock_text, counts_hours, has_clock
from lclrp_instances.instance import Customer, Depot, Instance, VehicleType
from lclrp_verify.time_words import span_text

SLACK = "Slack is how much later service could start without missing this or a later window."


class TimeFormat:
    def __init__(self, instance: Instance) -> None:
        self.in_hours, self.on_clock = counts_hours(instance), has_clock(instance)

    def moment(self, time: float | None) -> str:
        return clock_text(time) if self.on_clock and time is not None else figure(time)

    def span(self, time: float | None) -> str:
        return span_text(time) if self.in_hours and time is not None else figure(time)

    def window(self, customer: Customer) -> str:
        return ", ".join(self._period(*window) for window in windows(customer))

    def hours(self, depot: Depot, vehicle: VehicleType) -> str:
        """Those that both have."""
        ends = (end for end in (depot.latest, vehicle.latest) if end is not None)
        return self._period(max(depot.earliest, vehicle.earliest), min(ends, default=None))

    def _period(self, opens: float, closes: float | None) -> str:
        if closes is None:
            return f"from {self.moment(opens)}" if opens else ""
        return (
            f"{self.moment(opens)} to {self.moment(closes)}"
            if opens
            else f"by {self.moment(closes)}"
        )


def windows(customer: Customer) -> list[tuple[float, float | None]]:
    """As the input gives them, with no buffer taken off."""
    return [*sorted(customer.windows or ())] or [(customer.earliest, customer.latest)]
