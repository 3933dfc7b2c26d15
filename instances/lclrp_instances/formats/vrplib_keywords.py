"""Which of VRPLIB's types and keywords mean a problem that is modelled."""

from lclrp_instances.errors import InputError
from lclrp_instances.formats.vrplib_sections import VrplibFile

# LKH-3 solves the last five as one problem.
_TYPES = {
    *("VRP", "CVRP", "ACVRP", "DCVRP", "ADCVRP", "HFVRP", "HVRP", "MDVRP", "VRPTW", "CVRPTW"),
    *("MDVRPTW", "SDVRPTW", "MTVRPTWR", "PCVRPTW"),
    *("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "MVRPB"),
}
_OTHER_TYPES = {
    "TSP": "a travelling salesman problem",
    "ATSP": "a travelling salesman problem",
    "OVRP": "routes that do not return",
    "VRPB": "all deliveries before any pickup",
    "VRPBTW": "all deliveries before any pickup, and time windows",
    "CCVRP": "the least sum of arrival times",
    "PDPTW": "goods carried from one customer to another",
}
STATED_VALUES = ("BEST_KNOWN", "BEST_KNOWN_VALUE", "BKS", "OPTIMUM", "OPTIMAL", "OPTIMAL_VALUE")
# These describe the file, its solution or its drawing, and leave the problem as it is.
_HARMLESS = {
    *STATED_VALUES,
    *("LOWER_BOUND", "UPPER_BOUND", "AUTHOR", "AUTHORS", "SOURCE", "REFERENCE", "DATE", "VERSION"),
    *("DESCRIPTION", "LICENSE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "GRID_SIZE"),
}
_SPECS = {
    *("NAME", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "SCALE", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "VEHICLES_MAX_DISTANCE", "DEMAND_DIMENSION"),
    *("VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST", "VEHICLES_MAX_DURATION"),
    "VEHICLES_MAX_RELOADS",
}
_SECTIONS = {
    *("NODE_COORD", "EDGE_WEIGHT", "DEMAND", "DEPOT", "PICKUP_AND_DELIVERY", "DISPLAY_DATA"),
    *("CAPACITY", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST", "TIME_WINDOW"),
    *("SERVICE_TIME", "BACKHAUL", "LINEHAUL", "TOUR"),
    *("VEHICLES_MAX_DURATION", "VEHICLES_ALLOWED_CLIENTS", "VEHICLES_DEPOT"),
    *("RELEASE_TIME", "PRIZE", "VEHICLES_RELOAD_DEPOT"),
}


def refuse_other_problems(file: VrplibFile) -> None:
    kind = file.word("TYPE", "CVRP")
    if kind not in _TYPES:
        meaning = f" ({_OTHER_TYPES[kind]})" if kind in _OTHER_TYPES else ""
        raise InputError(f"TYPE {kind}{meaning} is not modelled")
    unknown = sorted(set(file.specs) - _SPECS - _HARMLESS)
    unknown += [f"{section}_SECTION" for section in sorted(set(file.sections) - _SECTIONS)]
    if file.count("DEMAND_DIMENSION", 1) != 1:
        unknown.append("DEMAND_DIMENSION")
    if unknown:
        raise InputError(
            f"{', '.join(unknown)}: not modelled, and not safe to ignore; take out what does not"
            " change the problem"
        )


def has_mixed_fleet(file: VrplibFile) -> bool:
    return file.word("TYPE", "CVRP") in ("HFVRP", "HVRP")
