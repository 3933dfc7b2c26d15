"""The Monterrey challenge's instances and solutions."""

import pytest

import lclrp
from helpers import cli
from tiny import plan_of

pytestmark = [pytest.mark.quick, pytest.mark.filterwarnings("error::lclrp.InputWarning")]

TEXT = """# seed=1
NAME : three
CUSTOMERS : 3
DEPOTS : 2
VEHICLE_CAPACITY : 10
ROUTE_FIXED_COST : 5.25
DISTANCE_FORMAT : COORDS
DEPOT_SECTION
1 0 0 100.5 20 1  # the cheaper
2 9 9 300 30 2
CUSTOMER_SECTION
3 1 1 4
4 3 1 5
5 9 7 6
EOF
"""
MATRIX = TEXT.replace("COORDS", "FULL_MATRIX").replace(
    "EOF", "DISTANCE_SECTION\n0 9 1.25 2 3\n9 0 4 5 6\n7 8 0 1.5 2\n3.5 4 5 0 6\n7 8.5 9 1 0\nEOF"
)
SOLUTION = """# instance=instance
COST : 421.6
DEPOTS_OPENED : 2
ROUTES : 2
DEPOT 1
  ROUTE : 3 4
DEPOT 2
  ROUTE : 5
EOF
"""
PLAN = plan_of("d1 vehicle c3 c4", "d2 vehicle c5")


@pytest.fixture
def solution(read, tmp_path):
    def verified(text):
        (tmp_path / "a.sol").write_text(text)
        return lclrp.verify(read(TEXT), lclrp.read_plan(tmp_path / "a.sol", read(TEXT)))

    return verified


def test_each_leg_is_rounded_to_one_decimal(read):
    legs = 1.4 + 2 + 3.2 + 2 * 2
    assert lclrp.verify(read(TEXT), PLAN).cost == pytest.approx(400.5 + 2 * 5.25 + legs)


def test_a_matrix_has_the_depots_first_and_is_not_rounded(read):
    legs = 1.25 + 1.5 + 3.5 + 6 + 8.5
    assert lclrp.verify(read(MATRIX), PLAN).cost == pytest.approx(400.5 + 2 * 5.25 + legs)


def test_a_depots_routes_are_limited(read):
    verdict = lclrp.verify(read(TEXT), plan_of("d1 vehicle c3 c4", "d1 vehicle c5"))
    assert "but 1 are available" in str(verdict.violations[0])


def test_a_plan_is_written_in_the_challenges_format(read, tmp_path, solution):
    lclrp.write(PLAN, tmp_path / "b.sol", read(TEXT))
    assert (tmp_path / "b.sol").read_text() == SOLUTION
    assert solution(SOLUTION).valid


def test_a_plan_that_the_format_cannot_hold_gets_the_usual_one(read, tmp_path):
    instance = read(TEXT)
    types = [*instance.vehicle_types, instance.vehicle_types[0].replace(id="other")]
    lclrp.write(PLAN, tmp_path / "b.sol", instance.replace(vehicle_types=types))
    assert "Types: 1 1" in (tmp_path / "b.sol").read_text()


@pytest.mark.parametrize(("cost", "valid"), [("421.60008", True), ("421.6003", False)])
def test_the_cost_must_be_right_to_four_decimals(solution, cost, valid):
    assert solution(SOLUTION.replace("421.6", cost)).valid == valid


def test_a_depot_with_no_route_is_paid_for(solution):
    verdict = solution("DEPOT 1\nDEPOT 2\nROUTE : 3 4\nROUTE : 5\n")
    assert verdict.valid and verdict.breakdown.depots == 400.5


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (TEXT, "CUSTOMERS : 3", "CUSTOMERS : 4", "line 3 declares 4, but CUSTOMER_SECTION has 3"),
        (TEXT, "4 3 1 5", "4 3 1", "line 13: expected id, x, y, demand, but there are 3"),
        (TEXT, "4 3 1 5", "3 3 1 5", "line 13: the id 3 is given twice"),
        (TEXT, "4 3 1 5", "4 3 1 five", "line 13: 'five' is not a finite number"),
        (TEXT, "30 2", "30 2.5", "line 10: the most routes must be a whole number"),
        (TEXT, "VEHICLE_CAPACITY : 10\n", "", "VEHICLE_CAPACITY is missing"),
        (TEXT, "NAME", "MAX_LENGTH", "line 2: the challenge's format has no 'MAX_LENGTH"),
        (TEXT, "NAME : three", "DEPOTS : 2", "line 4: DEPOTS is given twice"),
        (TEXT, "COORDS", "FULL_MATRIX", "line 7: a DISTANCE_SECTION goes with FULL_MATRIX"),
        (TEXT, "COORDS", "GEO", "line 7: expected COORDS or FULL_MATRIX"),
        (TEXT, "EOF", "EOF\n6 1 1 1", "line 16: there is more after EOF"),
        (MATRIX, " 1 0\n", " 1\n", "has 24 values; 5 sites need 25"),
        (MATRIX, "8.5", "-8.5", "line 20: a distance should be at least 0"),
        (MATRIX, "3 1 1 4", "6 1 1 4", "line 13: the ids must rise"),
        (SOLUTION, "", "", "seems to be a plan"),
    ],
)
def test_a_faulty_instance_is_refused(read, text, old, new, message):
    with pytest.raises(lclrp.InputError, match=message):
        read(text.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ROUTES : 2", "ROUTES : 3", "line 4: ROUTES is 3, but 2 follow"),
        ("OPENED : 2", "OPENED : 1", "line 3: DEPOTS_OPENED is 1, but 2 follow"),
        (": 5", ": 2", "line 8: the instance has no customer 2"),
        (": 5", ":", "line 8: ROUTE has 0 numbers"),
        ("DEPOT 2", "DEPOT 3", "line 7: the instance has no depot 3"),
        ("DEPOT 1\n", "", "line 5: a DEPOT line must come before"),
        ("ROUTES : 2", "COST : 1", "line 4: COST is given twice"),
        ("EOF", "TIME : 4", "line 9: expected 'ROUTE"),
    ],
)
def test_a_faulty_solution_is_refused(solution, old, new, message):
    with pytest.raises(lclrp.InputError, match=message):
        solution(SOLUTION.replace(old, new))


def test_the_challenges_own_solution_is_valid_and_is_written_back_alike(data, here):
    instance, given = (data / "monterrey" / f"clrp-small-08.{end}" for end in ("txt", "sol"))
    assert "8779.87" in cli("verify", instance, given).stdout
    lclrp.write(lclrp.read_plan(given, read := lclrp.read(instance)), "again.sol", read)
    assert (here / "again.sol").read_text() == given.read_text()
