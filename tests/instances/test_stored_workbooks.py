"""A workbook that lclrp wrote opens as the instance that it was written from."""

import openpyxl
import pytest

import lclrp

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")


def network(name="last", delivery=7, matrix=False):
    def place(x):
        return {} if matrix else {"x": x, "y": 3}

    ids = ["a", "b", name, "d", "e"]
    values = [[abs(i - j) for j in range(5)] for i in range(5)]
    return lclrp.Instance(
        name="stored",
        customers=[
            {"id": "a", **place(1), "delivery": 5},
            {"id": "b", **place(2), "delivery": 9},
            {"id": name, **place(8), "delivery": delivery},
        ],
        depots=[{"id": "d", **place(4), "fixed_cost": 9}, {"id": "e", **place(5)}],
        vehicle_types=[
            {"id": "van", "capacity": 20, "distance_cost": 1},
            {"id": name, "capacity": 30},
        ],
        distance={"metric": "matrix", "ids": ids, "values": values} if matrix else {},
    )


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.parametrize("name", ["Average", "Subtotal", "Gesamt", "Total"])
def test_rows_named_like_totals_are_kept(tmp_path, name, matrix):
    lclrp.write(instance := network(name, matrix=matrix), tmp_path / "stored.xlsx")
    assert lclrp.read(tmp_path / "stored.xlsx") == instance


def test_a_row_of_totals_that_is_added_later_is_skipped(tmp_path):
    lclrp.write(instance := network(matrix=True), path := tmp_path / "stored.xlsx")
    book = openpyxl.load_workbook(path)
    book["customers"].append(["Total", 21, 0])
    book.save(path)
    assert lclrp.read(path) == instance


def test_a_large_order_stays_whole_until_a_split_is_asked_for(tmp_path):
    lclrp.write(instance := network(delivery=70), path := tmp_path / "stored.xlsx")
    with pytest.warns(lclrp.InputWarning, match="'last'; to split them, set 'split_orders'"):
        assert lclrp.read(path) == instance
    split = lclrp.read(path, settings={"split_orders": "yes"})
    assert [customer.delivery for customer in split.customers] == [5, 9, 30, 30, 10]


def test_numbers_keep_their_last_digit(tmp_path):
    lclrp.write(instance := network(delivery=0.1 + 0.2), tmp_path / "stored.xlsx")
    assert lclrp.read(tmp_path / "stored.xlsx") == instance
