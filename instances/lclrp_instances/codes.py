"""The topics of notes and warnings. Programs match these codes, so none is ever renamed."""

from enum import StrEnum, auto
from typing import Literal

NoteKind = Literal["read", "converted", "assumed", "ignored", "doubted"]


class Code(StrEnum):
    """The base of all codes. Each subclass holds those of one kind."""

    @property
    def kind(self) -> NoteKind:
        return _KINDS[type(self)]


class Read(Code):
    READ = auto()


class Converted(Code):
    CONVERTED = auto()


class Assumed(Code):
    """The input leaves something open, and the likelier reading was taken."""

    AMBIGUOUS_TOWN = auto()
    BLANK_CELL = auto()
    BREAK_AFTER = auto()
    CARRIER_CO2 = auto()
    CARRIER_PRICE = auto()
    CREDIT_NOTE = auto()
    DAILY_CAP = auto()
    DAY = auto()
    DECIMAL_MARK = auto()
    DEFAULT_CO2 = auto()
    DEFAULT_DETOUR = auto()
    DEPOT_STATUS = auto()
    ENCODING = auto()
    ENERGY = auto()
    FERRIES = auto()
    HIDDEN_CELLS = auto()
    ID_SPELLING = auto()
    LOAD_COLUMN = auto()
    MERGED_CELLS = auto()
    NIGHT_WINDOW = auto()
    NO_HORIZON = auto()
    NO_PRESENT_DEPOT = auto()
    NO_VALUE = auto()
    OPENING_COST = auto()
    ORDER_LINES = auto()
    OTHER_FUEL = auto()
    PERIOD = auto()
    RELOAD_TIME = auto()
    ROAD_SPEED = auto()
    ROUGH_PLACE = auto()
    SINGLE_FUEL_RATE = auto()
    SINGLE_VEHICLES = auto()
    SPLIT_ORDER = auto()
    STANDING_COST = auto()
    START_CHANGED = auto()
    STRAIGHT_LINES = auto()
    STRUCK_ROWS = auto()
    TEMPLATE_DEPOT = auto()
    TIME = auto()
    TOWN_CENTRE = auto()
    TWO_PRESENT_DEPOTS = auto()
    TWO_WAY = auto()
    UNIT = auto()
    WORKBOOK_FORMAT = auto()


class Ignored(Code):
    """Part of the input is not used."""

    DESIGN_ONLY = auto()
    IGNORED_AS_ASKED = auto()
    NEVER_DUE = auto()
    NO_RELOAD = auto()
    NO_VISIT = auto()
    NOT_WRITTEN = auto()
    OWN_PRICE = auto()
    SHORT_WINDOW = auto()
    STALE_BOUND = auto()
    STALE_TIMES = auto()
    STALE_TODAY = auto()
    UNMET_TARGET = auto()
    UNREADABLE_CASE = auto()
    UNUSED_COLUMN = auto()
    UNUSED_FILE = auto()
    UNUSED_ROWS = auto()
    UNUSED_SETTING = auto()
    UNUSED_TABLE = auto()
    UNUSED_TEXT = auto()


class Doubted(Code):
    """The input can be used, but is probably not what was meant."""

    BASELINE_BREAKS_LIMITS = auto()
    CO2_SCOPE = auto()
    DAMAGED_ID = auto()
    DEAR_CARBON = auto()
    DEGREES_AS_XY = auto()
    DEPOTS_AT_ONE_POINT = auto()
    FAR_DEPOT = auto()
    FREE_DRIVING = auto()
    HUGE_ORDERS = auto()
    INVALID_PLAN = auto()
    LOPSIDED_COSTS = auto()
    MANY_LOADS = auto()
    MATRIX_UNIT = auto()
    MISSING_RUNS = auto()
    NOT_GEOGRAPHIC = auto()
    NOTHING_TO_CLOSE = auto()
    NO_ELECTRICITY = auto()
    NO_PLAN = auto()
    NO_TIME_FOR_PROOF = auto()
    NO_TIME_TO_WORK = auto()
    ODD_SIZE = auto()
    OVERLAPPING_WINDOWS = auto()
    REPEATED_ROWS = auto()
    ROAD_ACCESS = auto()
    SCATTERED_SITE = auto()
    SEVERAL_DAYS = auto()
    SIMILAR_IDS = auto()
    STAND_IN_DISTANCE = auto()
    STATED_COST = auto()
    SWAPPED_COORDINATES = auto()
    TINY_ORDERS = auto()
    TWO_SIZES_PRESENT = auto()
    UNREADABLE = auto()
    UNSPLIT_ORDER = auto()
    ZERO_DISTANCES = auto()


class Trouble(Code):
    """A run fell short. These are `RuntimeWarning`s, and all others are `InputWarning`s."""

    BOUND_DROPPED = auto()
    LOST_WORKER = auto()
    NO_WORKERS = auto()
    PROOF_NOT_WRITTEN = auto()
    PYOMO = auto()
    RELAXED_FIELD = auto()
    SOLVER_STOPPED = auto()
    UNSEARCHED = auto()


_KINDS: dict[type[Code], NoteKind] = {
    Read: "read",
    Converted: "converted",
    Assumed: "assumed",
    Ignored: "ignored",
    Doubted: "doubted",
    Trouble: "doubted",
}
