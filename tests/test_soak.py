"""A slice of `make soak`."""

import subprocess
import sys
from pathlib import Path


def soak(*arguments):
    command = [sys.executable, "-m", "soak", "--quick", "--processes", "1", *arguments]
    return subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, text=True)


def test_a_few_cases_with_every_method_pass():
    result = soak("--first", "11", "--cases", "4")
    assert "4 passed, 0 failed" in result.stdout, result.stdout + result.stderr
    assert all(kind in result.stdout for kind in ("audits", "mip", "branch-price", "paper"))


def test_the_watchdog_ends_a_case_and_says_how_to_repeat_it():
    result = soak("--first", "5", "--cases", "1", "--watchdog", "0.001")
    assert result.returncode == 1
    assert 'make soak SOAK="--first 5 --cases 1 --quick"' in result.stdout
