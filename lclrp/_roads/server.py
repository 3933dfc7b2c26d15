"""The user's own OSRM server. No other address is ever asked: no proxy, and no redirect."""

import hashlib
import json
import threading
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

import urllib3

from lclrp._roads.router import Position, Refusal, cache_folder
from lclrp_instances.errors import InputError
from lclrp_instances.files import write_text

_TIMEOUT = urllib3.Timeout(connect=5.0, read=30.0)
# The pauses between attempts are 0, 1 and 2 s.
_RETRIES = urllib3.Retry(
    total=3,
    backoff_factor=0.5,
    status_forcelist=(429, 500, 502, 503, 504),
    respect_retry_after_header=False,
    raise_on_status=False,
)
# For one request with all its attempts, by whether the router is patient.
_MOST_SECONDS = {True: 150.0, False: 20.0}
_TOO_LONG = (413, 414, 431)


class ServerRouter:
    # The default limit of osrm-routed.
    block = 100

    def __init__(self, url: str, patient: bool = True) -> None:
        try:
            parts = urllib3.util.parse_url(url)
        except urllib3.exceptions.LocationParseError:
            parts = urllib3.util.Url()
        if parts.scheme not in ("http", "https") or not parts.host or parts.query or parts.fragment:
            raise InputError("osrm: expected a server's address, such as http://localhost:5000")
        # A password stays out of messages and fingerprints.
        self._url, self.name = url, parts._replace(auth=None).url.rstrip("/")
        self.road_map = f"osrm-{hashlib.sha256(self.name.encode()).hexdigest()[:16]}"
        self._seconds = _MOST_SECONDS[patient]
        self._pool = urllib3.PoolManager(
            headers=urllib3.make_headers(
                user_agent="lclrp", basic_auth=parts.auth and unquote(parts.auth)
            ),
            timeout=_TIMEOUT if patient else urllib3.Timeout(connect=2.0, read=5.0),
            retries=_RETRIES if patient else _RETRIES.new(total=1),
        )

    def table(self, origins: Sequence[Position], destinations: Sequence[Position]) -> Any:
        numbers = [*map(str, range(len(origins) + len(destinations)))]
        query = (
            f"sources={';'.join(numbers[: len(origins)])}"
            f"&destinations={';'.join(numbers[len(origins) :])}&annotations=duration,distance"
        )
        return self._ask("table", [*origins, *destinations], query)

    def route(self, stops: Sequence[Position]) -> Any:
        return self._ask("route", stops, "overview=full&geometries=geojson&continue_straight=false")

    def _ask(self, service: str, positions: Sequence[Position], query: str) -> Any:
        path = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in positions)
        url = f"{self.name}/{service}/v1/driving/{path}?{query}"
        response = self._fetch(url)
        if response.status in _TOO_LONG:
            raise Refusal(self.name, "TooBig", "the request is too long")
        answer = None
        with suppress(ValueError, RecursionError):
            answer = json.loads(response.data)
        if not isinstance(answer, dict) or "code" not in answer:
            moved = ", a redirect, which lclrp does not follow" * (300 <= response.status < 400)
            raise InputError(
                f"{self.name}: the answer is not OSRM's, but HTTP status {response.status}{moved}"
            )
        if answer["code"] != "Ok":
            message = str(answer.get("message") or "no reason is given")
            raise Refusal(self.name, str(answer["code"])[:40], message[:200])
        return answer

    def _fetch(self, url: str) -> Any:
        """In a thread that can be left behind, since a trickle of bytes trips no timeout."""
        outcome: Future[Any] = Future()

        def request() -> None:
            try:
                outcome.set_result(self._pool.request("GET", url, redirect=False))
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=request, daemon=True).start()
        try:
            return outcome.result(self._seconds)
        except urllib3.exceptions.HTTPError as error:
            raise InputError(f"{self.name}: {_cause(error)}") from None
        except TimeoutError:
            raise InputError(f"{self.name}: the server did not answer in time") from None

    def remember(self) -> None:
        """In the cache, and not in the instance: a file from someone else must not make us call."""
        write_text(cache_folder() / f"{self.road_map}.url", self._url)


def remembered(road_map: str) -> ServerRouter:
    try:
        return ServerRouter((cache_folder() / f"{road_map}.url").read_text("utf-8"), patient=False)
    except (OSError, UnicodeError):
        raise InputError("this user has not named the server that they came from") from None


def _cause(error: Exception) -> str:
    """Without the request, which lists the sites."""
    reason = getattr(error, "reason", None) or error
    if isinstance(reason, urllib3.exceptions.NewConnectionError):
        return f"no server answers there: {reason.__cause__ or 'no connection'}"
    if isinstance(reason, urllib3.exceptions.TimeoutError):
        return "the server did not answer in time"
    return f"the connection failed: {reason}"
