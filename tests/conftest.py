import gc
import os
import signal
from pathlib import Path

import pytest

import lclrp
from driven import driven_instance
from lclrp_runtime.jit import ahead, cache
from tiny import small_network

# Tests here are `quick` unless they are marked `solver`. Elsewhere they must be marked `quick`.
QUICK_FOLDERS = [Path(__file__).parent / name for name in ("instances", "verify")]
NOT_QUICK = "a quick test must need no compiled solver; mark this one `solver`, and not `quick`"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        in_folder = any(item.path.is_relative_to(folder) for folder in QUICK_FOLDERS)
        if in_folder and not item.get_closest_marker("solver"):
            item.add_marker("quick")


@pytest.fixture(scope="session")
def unused_cache(tmp_path_factory):
    # This process settles on its own cache first, and only its children get the empty one.
    cache.cache_home()
    return tmp_path_factory.mktemp("unused-cache")


@pytest.fixture(autouse=True)
def quick_tests_compile_nothing(request, unused_cache):
    """In the full run too, so that a test on the wrong side fails there."""
    if not request.node.get_closest_marker("quick"):
        yield
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ahead, "compile_ahead", lambda *_: pytest.fail(NOT_QUICK))
        patch.setattr(cache.CheckedCache, "load_overload", lambda *_: pytest.fail(NOT_QUICK))
        patch.setenv("LCLRP_CACHE", str(unused_cache))
        yield
    compiled = [*unused_cache.glob("*/*.code")]
    for file in compiled:
        file.unlink()
    assert not compiled, NOT_QUICK


def pytest_collection_finish():
    # The collector would walk the libraries' and the tests' many objects again and again.
    gc.freeze()


def pytest_sessionstart(session):
    # Once, before the test processes start, so that they do not each compile.
    if not hasattr(session.config, "workerinput") and session.config.option.markexpr != "quick":
        for limits in (False, True):
            instance = lclrp.generate(3, 2, limits=limits)
            lclrp.solve(instance, method="branch-price", preset="paper", iterations=10)
        lclrp.solve(driven_instance(0, fields=["trips"]), iterations=10)


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("LCLRP_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not (folder / "lrp-instances").is_dir():
        pytest.skip("the public benchmark files are absent; point LCLRP_DATA at them")
    return folder


@pytest.fixture
def network():
    return small_network()


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(autouse=True, scope="session")
def hears_ctrl_c():
    """A shell starts background jobs with Ctrl-C ignored, and their children inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
