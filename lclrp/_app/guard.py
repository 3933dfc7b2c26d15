"""What every request must show: the app's own host, its own origin, and the start-up token.

The token is the first part of the path. A cookie would also go to every other port of this machine.
"""

import hmac
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_HOSTS = ("127.0.0.1", "localhost")
_REFUSAL = b"Open the address that 'lclrp app' printed. It is new at each start.\n"


def guarded(app: WSGIApplication, token: str) -> WSGIApplication:
    def answer(environ: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        _, given, *rest = f"{environ.get('PATH_INFO') or '/'}".split("/", 2)
        if _is_own(environ) and hmac.compare_digest(given.encode(), token.encode()):
            environ |= {"SCRIPT_NAME": f"/{token}", "PATH_INFO": "/" + "".join(rest)}
            return app(environ, respond)
        respond("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
        return [_REFUSAL]

    return answer


def _is_own(environ: WSGIEnvironment) -> bool:
    """Another host's name may have been pointed at this machine, to read its pages."""
    host, own = environ.get("HTTP_HOST"), [f"{name}:{environ['SERVER_PORT']}" for name in _HOSTS]
    if host not in own or environ.get("HTTP_ORIGIN", f"http://{host}") != f"http://{host}":
        return False
    only_reads = environ["REQUEST_METHOD"] in ("GET", "HEAD")
    return only_reads or environ.get("HTTP_SEC_FETCH_SITE", "same-origin") == "same-origin"
