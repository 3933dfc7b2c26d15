"""Sites that have only a town or a postcode. The positions are checked to about 10 km."""

import pytest

import lclrp
from lclrp_instances import gazetteer
from workbooks import FLEET, network_file, said

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
# Made-up rows, in the layout of GeoNames' files.
POSTCODES = [
    ("AA1", "Upton", "52.10", "-1.10"),
    ("AA2", "Upton", "52.12", "-1.14"),
    ("BB1", "Downton", "53.00", "-2.00"),
    ("BB1", "Sideton", "53.02", "-2.02"),
    ("CC1", "Newton", "51.00", "-3.00"),
    ("DD1", "Newton", "55.00", "-3.00"),
]


def in_towns(folder, towns, depot, settings=None, heading="Town"):
    customers = [["id", heading, "delivery"], *([f"c{n}", t, 5] for n, t in enumerate(towns))]
    depots = [["id", heading, "fixed_cost"], ["yard", depot, 10]]
    return network_file(folder, settings, customers=customers, depots=depots)


def positions(path):
    instance = lclrp.read(path)
    return [pytest.approx((site.lat, site.lon), abs=0.12) for site in instance.customers]


@pytest.mark.parametrize(
    ("heading", "towns", "depot", "expected"),
    [
        ("Town", ["BIRMINGHAM", "Stoke on Trent"], "Derby", [(52.48, -1.9), (53.0, -2.18)]),
        ("Stadt", ["München", "Koeln"], "Nürnberg", [(48.14, 11.58), (50.94, 6.96)]),
        ("Ville", ["St Etienne", "Valence"], "Lyon", [(45.43, 4.39), (44.93, 4.9)]),
        ("City", ["Portland, ME", "Paris, Texas"], "Chicago", [(43.66, -70.26), (33.66, -95.56)]),
        ("Address", ["1 Mill Lane, Leeds LS1 4AP"], "Unit 2, Sheffield", [(53.8, -1.55)]),
    ],
)
def test_a_site_is_put_at_its_town_with_the_credit(tmp_path, heading, towns, depot, expected):
    path = in_towns(tmp_path, towns, depot, heading=heading)
    assert positions(path) == expected
    assert said(lclrp.check(path), "The positions are from GeoNames (geonames.org), CC BY 4.0")


def test_a_name_that_two_near_towns_share_is_asked_about(tmp_path):
    towns = ["Newport", "Leeds", "Plymouth", "Norwich"]
    with pytest.raises(lclrp.InputError, match="row 2, column 'Town': 'Newport' could be") as asked:
        lclrp.read(in_towns(tmp_path, towns, "Bristol"))
    answer = str(asked.value).split("'place Newport' as '")[1].split("'")[0]
    path = in_towns(tmp_path, towns, "Bristol", {"place Newport": answer})
    assert positions(path)[0] == (51.59, -3.0)


def test_a_namesake_far_from_the_other_sites_is_passed_over_with_a_warning(tmp_path):
    path = in_towns(tmp_path, ["Frankfurt", "Cottbus"], "Eisenhüttenstadt", {"country": "Germany"})
    assert positions(path)[0] == (52.35, 14.55)
    assert said(lclrp.check(path), "towns named 'Frankfurt'")


def test_the_country_is_asked_for_where_the_names_do_not_tell_it(tmp_path):
    with pytest.raises(lclrp.InputError, match="or add the setting 'country'"):
        lclrp.read(in_towns(tmp_path, ["Perth"], "Hamilton"))
    assert positions(in_towns(tmp_path, ["Perth"], "Hamilton", {"country": "UK"})) == [
        (56.4, -3.43)
    ]


@pytest.mark.parametrize(
    ("town", "settings", "message"),
    [
        ("Lesterr", None, "row 2, column 'Town': 'Lesterr' is no town that lclrp knows"),
        (None, None, "customers, row 2: has no place"),
        ("Leeds", {"country": "Atlantis"}, "no country that lclrp knows"),
        ("Leeds", {"place Leeds": "95, 0"}, "'95, 0' is no position"),
    ],
)
def test_no_place_is_guessed(tmp_path, town, settings, message):
    with pytest.raises(lclrp.InputError, match=message):
        lclrp.read(in_towns(tmp_path, [town, "Derby"], "Sheffield", settings))


@pytest.mark.parametrize(("heading", "columns"), [("State", None), ("X1", {"X1": "state"})])
def test_a_state_or_an_id_tells_namesakes_apart(tmp_path, heading, columns):
    customers = [["id", "City", heading, "delivery"]]
    customers += [[name, "Bloomington", name[:2], 5] for name in ("IL", "IN", "IL2")]
    depots = [["id", "City", "fixed_cost"], ["yard", "Chicago", 10]]
    path = network_file(tmp_path, {"place IL2": "41, -89"}, customers=customers, depots=depots)
    found = [round(customer.lon) for customer in lclrp.read(path, columns=columns).customers]
    assert found == [-89, -87, -89] and lclrp.read(path, columns=columns).customers[2].lat == 41
    assert not said(lclrp.check(path, columns=columns), "not used")


def test_a_longer_name_is_offered_for_its_short_form(tmp_path):
    with pytest.raises(lclrp.InputError, match="Neustadt an der Weinstraße near"):
        lclrp.read(in_towns(tmp_path, ["Neustadt", "Hamburg"], "Stuttgart"))


def test_own_coordinates_come_first(tmp_path):
    customers = [["id", "Town", "lat", "lon", "delivery"]]
    customers += [["a", "Derby", 52, -1, 5], ["b", "Derby", None, None, 5]]
    assert positions(network_file(tmp_path, customers=customers)) == [(52, -1), (52.92, -1.48)]


def test_without_the_extra_it_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(gazetteer, "is_installed", lambda: False)
    with pytest.raises(lclrp.InputError, match=r"find towns, with the extra lclrp\[places\]"):
        lclrp.read(in_towns(tmp_path, ["Leeds"], "Derby"))


def with_postcodes(folder, name, heading, *cells):
    rows = (
        f"GB\t{code}\t{town}\tShire\tS\t\t\t\t\t{a}\t{b}\t4\n" for code, town, a, b in POSTCODES
    )
    (folder / name).write_text("".join(rows))
    customers = "".join(f"c{number},{cell},5\n" for number, cell in enumerate(cells))
    (folder / "customers.csv").write_text(f"id,{heading},delivery\n{customers}")
    (folder / "depots.csv").write_text("id,lat,lon,fixed_cost\nyard,52,-1,10\n")
    (folder / "vehicle_types.csv").write_text("\n".join(",".join(map(str, r)) for r in FLEET))
    return folder


@pytest.mark.parametrize("name", ["GB.txt", "places.txt"])
def test_geonames_postcodes_are_a_table_of_places(tmp_path, name):
    folder = with_postcodes(tmp_path, name, "Postcode", "aa2", "BB1 7XY")
    found = [(site.lat, site.lon) for site in lclrp.read(folder).customers]
    assert found == [(52.12, -1.14), pytest.approx((53.01, -2.01))]
    assert said(lclrp.check(folder), "2 looked up in 'places', from GeoNames", warning=False)


def test_a_town_with_many_postcodes_is_one_place_unless_they_are_far_apart(tmp_path):
    (site,) = lclrp.read(with_postcodes(tmp_path, "GB.txt", "Town", "Upton")).customers
    assert (site.lat, site.lon) == pytest.approx((52.11, -1.12))
    with pytest.raises(lclrp.InputError, match=r"'Newton' has two positions .* rows 5 and 6"):
        lclrp.read(with_postcodes(tmp_path, "GB.txt", "Town", "Newton"))
