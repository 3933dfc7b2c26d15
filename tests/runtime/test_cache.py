"""The compile cache, on a package small enough to compile in a moment."""

import os
import subprocess
import sys

import pytest

TOY = """
from lclrp_runtime.jit import entry, kernel
from lclrp_toy.constants import FACTOR

@kernel
def scaled(x):
    return FACTOR * x

@entry
def total(x):
    return scaled(x) + 1

def warm_up():
    total(1)
"""
RUN = """
from lclrp_runtime.jit.ahead import WarmUp, compile_ahead
from lclrp_toy.code import total
compiled = compile_ahead([WarmUp("lclrp_toy.code")], lambda progress: None)
print(compiled, total(20), len(total.stats.cache_hits))
"""


@pytest.fixture
def run(tmp_path):
    package = tmp_path / "lclrp_toy"
    package.mkdir()
    for name, text in {"__init__": "", "code": TOY, "constants": "FACTOR = 2"}.items():
        (package / f"{name}.py").write_text(text)
    (tmp_path / "run.py").write_text(RUN)

    def run_script(**environment):
        environment = {**os.environ, "LCLRP_CACHE": str(tmp_path / "cache"), **environment}
        script = [sys.executable, "-B", tmp_path / "run.py"]
        return subprocess.check_output(script, env=environment, text=True).split()

    return run_script


def flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


def test_a_damaged_cache_heals(run, tmp_path):
    assert run() == ["True", "41", "1"]
    for pattern, damage in (("*.code", flipped), ("*.code", lambda data: data[:100]), ("*", bytes)):
        for path in (tmp_path / "cache").glob(f"*/{pattern}"):
            path.write_bytes(b"" if damage is bytes else damage(path.read_bytes()))
        assert run() == ["True", "41", "1"]
    assert run() == ["False", "41", "1"]


def test_the_cache_is_keyed_on_the_processor_and_on_imported_constants(run, tmp_path):
    run()
    assert run(NUMBA_CPU_NAME="generic")[0] == "True"
    assert run()[0] == "False"
    (tmp_path / "lclrp_toy" / "constants.py").write_text("FACTOR = 3")
    assert run()[:2] == ["True", "61"]
