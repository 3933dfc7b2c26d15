"""Servers that misbehave, and what is sent to them."""

import base64
import json
import threading
from urllib.parse import parse_qs, urlsplit

import pytest

import lclrp
from helpers import cli
from lclrp._roads import server
from maps import (
    between,
    free_port,
    mock_server,
    town,
)
from tiny import plan_of
from workbooks import CUSTOMERS, DEPOTS, network_file, with_column

pytestmark = pytest.mark.usefixtures("road_cache")


def table(request, metres=1000.0):
    query = parse_qs(urlsplit(request.path).query)
    rows, columns = (len(query[name][0].split(";")) for name in ("sources", "destinations"))
    answer = {"code": "Ok", "destinations": [{"distance": 1}] * columns}
    answer |= {"distances": [[metres] * columns] * rows, "durations": [[60] * columns] * rows}
    return 200, json.dumps(answer).encode(), {}


def far(request):
    """An answer to either service that gives no cause for a warning."""
    if "/table/" in request.path:
        return table(request, 9000.0)
    course = {"geometry": {"coordinates": [[10.5, 0.5]]}}
    return 200, json.dumps({"code": "Ok", "routes": [course]}).encode(), {}


@pytest.fixture
def no_pauses(monkeypatch):
    monkeypatch.setattr(server, "_RETRIES", server._RETRIES.new(backoff_factor=0))


def test_a_busy_server_is_asked_again_and_negative_cells_become_zero(no_pauses):
    refusals = iter([503, 429])

    def answer(request):
        return (status, b"busy", {}) if (status := next(refusals, None)) else table(request, -0.3)

    with mock_server(answer) as (url, asked), pytest.warns(lclrp.InputWarning, match="m apart"):
        assert between(lclrp.roads(town(), osrm=url), "a", "b") == 0
    assert asked[0] == asked[1] == asked[2]
    with (
        mock_server(lambda request: table(request, -5000)) as (url, _),
        pytest.raises(lclrp.InputError, match="a negative distance or time from"),
    ):
        lclrp.roads(town(), osrm=url)


def test_a_request_has_a_limit_on_its_whole_time(monkeypatch):
    monkeypatch.setitem(server._MOST_SECONDS, True, 0.05)
    released = threading.Event()
    with mock_server(lambda request: released.wait(20) and table(request)) as (url, _):
        with pytest.raises(lclrp.InputError, match="did not answer in time"):
            lclrp.roads(town(), osrm=url)
        released.set()


@pytest.mark.parametrize(
    ("answer", "message", "requests"),
    [
        ((503, b"busy", {}), "HTTP status 503", 4),
        ((200, b"<html>Sign in</html>", {}), "not OSRM's", 1),
        ((302, b"", {"Location": "/elsewhere"}), "does not follow", 1),
        ((200, b'{"code": "Ok", "durations": [[1]]}', {}), "lacks some of the distances", 1),
        ((400, b'{"code": "TooBig", "message": "Too many"}', {}), "TooBig: Too many", 2),
        ((400, b'{"code": "NoSegment", "message": "for coordinate 2"}', {}), "customer 'b'", 1),
    ],
)
def test_a_failing_server_gives_a_plain_error(no_pauses, answer, message, requests):
    with (
        mock_server(lambda _: answer) as (url, asked),
        pytest.raises(lclrp.InputError, match=message),
    ):
        lclrp.roads(town(), osrm=url)
    assert len(asked) == requests


def test_a_silent_or_absent_server_is_given_up(no_pauses, monkeypatch):
    monkeypatch.setattr(server, "_TIMEOUT", 0.05)
    released = threading.Event()
    with mock_server(lambda request: released.wait(30) and table(request)) as (url, _):
        with pytest.raises(lclrp.InputError, match="did not answer in time"):
            lclrp.roads(town(), osrm=url)
        released.set()
    with pytest.raises(lclrp.InputError, match="no server answers"):
        lclrp.roads(town(), osrm=f"http://127.0.0.1:{free_port()}")


@pytest.mark.filterwarnings("ignore:the matrix is taken", "ignore:the road from")
def test_an_instance_holds_no_address_and_alone_makes_no_request(here, road_cache):
    def answer(request):
        return table(request) if request.headers["Authorization"] else (401, b"", {})

    with mock_server(answer) as (url, asked):
        lclrp.write(lclrp.roads(town(), osrm=url.replace("//", "//me:secret@")), "roads.json")
        text, count = (here / "roads.json").read_text(), len(asked)
        assert "127.0.0.1" not in text and "secret" not in text
        instance = lclrp.read("roads.json")
        (road_cache / f"{instance.distance.road_map}.url").unlink()
        with pytest.warns(lclrp.InputWarning, match="drawn as straight lines"):
            lclrp.report(instance, plan_of("yard van a b"), "r.html")
        assert len(asked) == count


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("town.json", "give one of --osm"),
        ("town.json --osm a.osm.pbf --osrm URL", "give one of --osm"),
        ("town.json --osm absent.osm.pbf", "absent.osm.pbf: No such file"),
        ("town.json --osm town.json", "named like region.osm.pbf"),
        ("town.json --osrm localhost", "expected a server's address"),
        ("town.json --osrm URL --time-factor 20", "time_factor: should be at most 10"),
        ("flat.json --osrm URL", "customer 'a': roads need its 'lat' and 'lon'"),
        ("minutes.json --osrm URL", "give all times in hours"),
    ],
)
def test_bad_input_is_refused_before_any_request(here, network, line, message):
    late = [customer.replace(latest=600) for customer in town().customers]
    minutes = town(customers=late, distance={"metric": "haversine", "speed": 0.8})
    for name, instance in {"town": town(), "flat": network, "minutes": minutes}.items():
        lclrp.write(instance, f"{name}.json")
    with mock_server(table) as (url, asked):
        assert message in cli(f"roads {line.replace('URL', url)} --out x.json", expect=2).stderr
    assert not asked and not (here / "x.json").exists()


@pytest.mark.parametrize(
    ("header", "pause"), [("7", 7), ("Sat, 01 Jan 2000 00:00:00 GMT", 0.5), ("soon", 0.5)]
)
def test_a_busy_server_gets_the_time_that_it_asks_for(monkeypatch, header, pause):
    pauses, refusals = [], [(429, b"", {"Retry-After": header})]
    monkeypatch.setattr(server.time, "sleep", pauses.append)
    with mock_server(lambda request: refusals.pop() if refusals else far(request)) as (url, _):
        assert between(lclrp.roads(town(), osrm=url), "a", "b") == 9
    assert pauses == [pause]


@pytest.mark.parametrize(
    ("header", "message", "requests"), [("3600", "wait 3,600 s", 1), ("0", "status 503", 11)]
)
def test_waiting_for_a_busy_server_ends(no_pauses, header, message, requests):
    with (
        mock_server(lambda _: (503, b"", {"Retry-After": header})) as (url, asked),
        pytest.raises(lclrp.InputError, match=message),
    ):
        lclrp.roads(town(), osrm=url)
    assert len(asked) == requests


def test_a_server_that_hangs_up_on_a_long_address_gets_shorter_ones(no_pauses, here):
    instance = town(*((f"c{n}", 0.01, 10 + n / 1000) for n in range(7)))
    plan = plan_of(" ".join(["yard van", *(customer.id for customer in instance.customers)]))
    with mock_server(lambda request: None if len(request.path) > 230 else far(request)) as (url, _):
        filled = lclrp.roads(instance, osrm=url).replace(
            vehicle_types=[{"id": "van", "capacity": 9, "distance_cost": 1}]
        )
        lclrp.write(plan, "p.geojson", filled)
    assert between(filled, "c6", "a") == 9 and "[10.5, 0.5]" in (here / "p.geojson").read_text()
    with (
        mock_server(lambda _: None) as (url, _),
        pytest.raises(lclrp.InputError, match=r"\d: the connection failed"),
    ):
        lclrp.roads(town(), osrm=url)


def test_a_password_and_a_key_are_sent_but_not_stored(here, road_cache, monkeypatch):
    login = f"Basic {base64.b64encode('me:пароль/1'.encode()).decode()}"

    def answer(request):
        known = request.headers["Authorization"] == login and "key=sesame" in request.path
        return far(request) if known else (401, b"", {})

    def is_drawn():
        lclrp.write(plan_of("yard van a b"), "p.geojson", instance)
        return "[10.5, 0.5]" in (here / "p.geojson").read_text()

    with mock_server(answer) as (url, asked):
        whole = (
            url.replace("//", "//me:пароль%2F1@") + "/osrm/table/v1/truck?key=sesame&exclude=toll"
        )
        instance = lclrp.roads(town(), osrm=whole)
        stored = (road_cache / f"{instance.distance.road_map}.url").read_text()
        assert stored == f"{url}/osrm/table/v1/truck?exclude=toll,ferry" and is_drawn()
        assert asked[-1].startswith("/osrm/route/v1/truck/") and "exclude=toll,ferry" in asked[-1]
        monkeypatch.setattr(server, "_given", {})
        with pytest.warns(lclrp.InputWarning, match="LCLRP_OSRM"):
            assert not is_drawn()
        monkeypatch.setenv("LCLRP_OSRM", whole)
        assert is_drawn()
        with pytest.raises(lclrp.InputError, match="%2F") as refusal:
            lclrp.roads(town(), osrm=url + "/sesame@127.0.0.1")
        assert "sesame" not in str(refusal.value)


@pytest.mark.filterwarnings("ignore::lclrp.InputWarning")
def test_roads_keep_the_driving_day_of_dated_orders(here):
    fleet = [
        ["Type", "Payload (kg)", "Cost per mile", "Trips", "Break (min)", "Shift", "Speed (mph)"],
        ["van", 1000, 0.3, 2, 30, "6-14", 30],
        ["lorry", 5000, 0.6, 1, 45, "7-18", 24],
    ]
    path = network_file(
        here,
        {"Buffer (min)": 10, "Carrier tariff": "£12 + 10p/kg", "Carrier CO2 (kg per drop)": 2},
        customers=with_column([row[:3] for row in CUSTOMERS], "Window", "8-12, 14-18"),
        orders=[
            ["Date", "Customer", "Weight (kg)", "Ready at"],
            ["Mon", "A", 100, "09:00"],
            ["Tue", "A", 200, None],
            ["Tue", "B", 300, "10:00"],
        ],
        depots=with_column(DEPOTS, "Reload (min)", 20),
        vehicle_types=fleet,
    )
    with mock_server(far) as (url, _):
        cli("roads", path, "--osrm", url, "--out", out := "roads.xlsx")
    for old, new in zip(lclrp.read_days(path), lclrp.read_days(out), strict=True):
        assert new.distance.durations and new.customers[0].carrier_cost
        assert (new.customers, new.depots, new.rules) == (old.customers, old.depots, old.rules)
        assert [v.replace(distance_cost=0) for v in new.vehicle_types] == [
            v.replace(distance_cost=0) for v in old.vehicle_types
        ]
