"""Seconds from the command to the first search: while compiling, and with the cache.

python benchmarks/startup.py [LCLRP_COMMAND ...]
"""

import os
import subprocess
import sys
import tempfile
import time


def seconds_to_search(command, folder):
    """A run of 1 iteration, so this is an upper limit: it includes the verifier and the exit."""
    began = time.perf_counter()
    run = subprocess.run(
        [*command, "solve", "a.json", "--iterations", "1"],
        cwd=folder,
        env={**os.environ, "XDG_CACHE_HOME": folder, "LCLRP_CACHE": ""},
        capture_output=True,
        text=True,
        check=True,
    )
    announced = ", compilation announced" if "Compiling" in run.stderr else ""
    return f"{time.perf_counter() - began:.1f} s{announced}"


def main():
    command = sys.argv[1:] or [sys.executable, "-m", "lclrp"]
    with tempfile.TemporaryDirectory() as folder:
        generating = ["generate", "--customers", "200", "--depots", "10", "--out", "a.json"]
        subprocess.run([*command, *generating], cwd=folder, check=True, capture_output=True)
        for name in ("first", "second", "third"):
            print(f"{name} run: {seconds_to_search(command, folder)}")


if __name__ == "__main__":
    main()
