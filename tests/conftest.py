import os
import signal
from pathlib import Path

import pytest

import lclrp
from tiny import small_network


def pytest_sessionstart(session):
    # Once, before the test processes start, so that they do not each compile.
    if not hasattr(session.config, "workerinput"):
        for limits in (False, True):
            instance = lclrp.generate(3, 2, limits=limits)
            lclrp.solve(instance, method="branch-price", preset="paper", iterations=10)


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
