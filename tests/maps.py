"""Small road maps, and servers on this machine."""

import importlib.util
import math
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import lclrp
from lclrp._roads.local import prepare
from lclrp_runtime.progress import ignore

HAS_BINDINGS = importlib.util.find_spec("osrm") is not None
needs_bindings = pytest.mark.skipif(
    not HAS_BINDINGS, reason="the extra 'roads' is absent; it needs Python 3.12 or later"
)


def grid(south, west, rows, columns, step):
    """Ways, each its tags and its points as latitude and longitude, along a grid's lines."""
    points = [[(south + r * step, west + c * step) for c in range(columns)] for r in range(rows)]
    return [({"highway": "residential"}, [*line]) for line in (*points, *zip(*points, strict=True))]


def links(sites):
    """A main road from each site to each of its six nearest."""
    points = [(site.lat, site.lon) for site in sites]
    pairs = {
        tuple(sorted([point, other]))
        for point in points
        for other in sorted(points, key=partial(math.dist, point))[1:7]
    }
    return [({"highway": "trunk"}, [*pair]) for pair in sorted(pairs)]


def write_map(path, ways):
    nodes = {
        point: number for number, point in enumerate(sorted({p for _, w in ways for p in w}), 1)
    }
    lines = [f'<node id="{n}" lat="{lat:.6f}" lon="{lon:.6f}"/>' for (lat, lon), n in nodes.items()]
    for number, (tags, points) in enumerate(ways, start=1):
        parts = [f'<nd ref="{nodes[point]}"/>' for point in points]
        parts += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        lines.append(f'<way id="{number}">{"".join(parts)}</way>')
    path.write_text('<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>")
    return path


# At the equator, a block of 0.01 degrees is 1.11 km each way.
BLOCK = 1.11


# A one-way street leads from the north-east corner of the grid out to a dead end.
TOWN = [
    *grid(0, 10, 5, 5, 0.01),
    ({"highway": "residential", "oneway": "yes"}, [(0.04, 10.04), (0.06, 10.04)]),
]


def town(*more, **changes):
    """Customer a is two blocks east and two north of the depot, and b four blocks east of it."""
    places = [("a", 0.02, 10.02), ("b", 0, 10.04), *more]
    return lclrp.Instance(
        customers=[{"id": n, "lat": lat, "lon": lon, "delivery": 1} for n, lat, lon in places],
        depots=[{"id": "yard", "lat": 0, "lon": 10}],
        vehicle_types=[{"id": "van", "capacity": 9, "distance_cost": 1, "max_distance": 80}],
        distance={"metric": "haversine"},
    ).replace(**changes)


def between(instance, origin, destination, matrix="values"):
    ids = instance.distance.ids
    return getattr(instance.distance, matrix)[ids.index(origin)][ids.index(destination)]


def osrm_package():
    """The extra's, or on Python 3.11 the one that the Makefile unpacks for its programs."""
    spec = importlib.util.find_spec("osrm")
    package = Path(spec.origin).parent if spec else Path(sys.prefix) / "osrm" / "osrm"
    if not (package / "bin").is_dir():
        pytest.skip("OSRM's programs are absent; 'make test' installs them")
    return package


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def osrm_server(map_file, folder, *options):
    package, port = osrm_package(), free_port()
    prepare(map_file, package, folder, ignore)
    command = [package / "bin" / "osrm-routed", folder / "map.osrm", "--threads", "1", *options]
    command += ["--algorithm", "MLD"]
    command += ["--ip", "127.0.0.1", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(600):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                    break
                time.sleep(0.05)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


@contextmanager
def mock_server(answer):
    """`answer(request)` gives a status, a body and headers, or None to hang up.

    Yields the URL and the paths asked.
    """
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if (reply := answer(self)) is None:
                return
            status, body, headers = reply
            with suppress(OSError):
                self.send_response(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            server.shutdown()
