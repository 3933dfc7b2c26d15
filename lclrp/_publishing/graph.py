"""`to_graph`: a plan as a networkx graph."""

from typing import Any

from lclrp._checking.verify import require_valid
from lclrp._outputs.graph import plan_graph
from lclrp_instances.instance import Instance
from lclrp_instances.plan import Plan


def to_graph(instance: Instance, plan: Plan) -> Any:
    """Verify a plan, and give it as a graph with a node for each site and an edge for each leg.

    A node is named by its site's id. Figures are the verifier's, in the instance's units, and an
    attribute that does not apply is left out.

    | Of | Attributes |
    |---|---|
    | The graph | `name`, `cost`, `co2`, `distance`, `litres`, `kwh`; `crs` if `x` is longitude |
    | Each node | `kind` (`customer` or `depot`), `x`, `y`, `lon`, `lat`, `delivery`, `pickup` |
    | A depot | `open` |
    | A customer | `by_carrier`, or else `route` and `depot`; `arrival`, `start`, `departure` |
    | An edge | `route`, `leg` and `trip`, counted from 1; `vehicle_type`, `vehicle` |
    | | `distance`, `load`, `litres`, `kwh`, `departure`, `arrival` |

    Args:
        instance: The problem.
        plan: The plan.

    Returns:
        A `networkx.DiGraph`. Unused depots, and customers left to a carrier, have no edges.

    Raises:
        InputError: An argument is not an instance or a plan, or a customer and a depot share an id.
        InvalidPlanError: The plan is not valid for the instance.
    """
    return plan_graph(instance, require_valid(instance, plan))
