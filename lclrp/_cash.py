"""An instance under other objectives. Cash has every weight at 1, and no charge for carbon."""

import math

from lclrp_instances.design import Network
from lclrp_instances.fields import Declared, declared
from lclrp_instances.instance import Instance

_KG_PER_TONNE = 1000
_UNWEIGHTED = dict.fromkeys(
    ("depot_weight", "vehicle_weight", "distance_weight", "fuel_weight"), 1.0
)


def is_weighted(instance: Instance) -> bool:
    return any(getattr(instance.objective, name) != 1 for name in _UNWEIGHTED)


def for_cash(instance: Instance) -> Instance:
    objective = instance.objective.replace(**_UNWEIGHTED, carbon_price=0.0)
    return instance.model_copy(update={"objective": objective})


def at_carbon_price(instance: Instance, price: float) -> Instance:
    return instance.model_copy(update={"objective": instance.objective.replace(carbon_price=price)})


def for_co2(instance: Instance) -> Instance:
    """With no cap, and with its kg of CO2 as each plan's cost."""
    objective = instance.objective.replace(**dict.fromkeys(_UNWEIGHTED, 0.0), carbon_price=1.0)
    # A carrier's price has no weight that could be set to 0.
    customers = tuple(
        row.replace(carrier_cost=0.0) if row.carrier_cost else row for row in instance.customers
    )
    changes = {"objective": objective, "customers": customers}
    return with_cap(instance, None).model_copy(update=changes)


def with_cap(instance: Instance, max_co2: float | None) -> Instance:
    return instance.model_copy(update={"rules": instance.rules.replace(max_co2=max_co2)})


def without_design_costs(instance: Instance) -> Instance:
    """As a design of this one day, it then costs what a plan does."""

    def reset(row: Declared) -> dict[str, object]:
        return {f.name: f.default for f in declared(type(row)).values() if f.design_only}

    tables = {
        table: tuple(row.model_copy(update=reset(row)) for row in getattr(instance, table))
        for table in ("depots", "vehicle_types")
    }
    return instance.model_copy(update=tables | reset(instance))


def running_saving(network: Network | None, base: Network | None) -> float | None:
    """For a day. Two ways of adding up one sum differ in their last digits, which is no saving."""
    if network is None or base is None or network.running_cost is None or base.running_cost is None:
        return None
    same = math.isclose(base.running_cost, network.running_cost, rel_tol=1e-9)
    return 0.0 if same else base.running_cost - network.running_cost


def payback_days(network: Network, base: Network | None) -> float | None:
    """Simple payback: infinite if it saves nothing, and `None` if there is nothing to pay back."""
    saving = running_saving(network, base)
    if saving is None or not network.one_off_cost:
        return None
    return network.one_off_cost / saving if saving > 0 else math.inf


def cost_per_tonne(cheaper: tuple[float, float], cleaner: tuple[float, float]) -> float:
    """What it costs to avoid CO2. Each is a cost and its kg of CO2."""
    return _KG_PER_TONNE * (cleaner[0] - cheaper[0]) / (cheaper[1] - cleaner[1])
