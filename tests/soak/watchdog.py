"""Cases run in a process of their own, which ends itself if one takes too long."""

import faulthandler
import itertools
import multiprocessing
import signal
import traceback
from collections import Counter

import lclrp
from driven import driven_instance
from soak.case import run_case
from soak.designs import run_design_case
from soak.fronts import run_tiny_front


def serve(pipe, quick, designs, patience):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if not quick:
        warm_up()
    while True:
        try:
            seed = pipe.recv()
        except EOFError:
            return
        # This watchdog is a thread outside Python, so it fires even if compiled code never returns.
        faulthandler.dump_traceback_later(patience, exit=True)
        try:
            tally = Counter(cases=1) if designs else run_case(seed, quick)
            if designs or not (quick or seed % 8):
                tally += run_design_case(seed if designs else seed // 8)
            if seed % 8 == 4 and not (quick or designs):
                tally += run_tiny_front(seed // 8)
            pipe.send(tally)
        except Exception:
            pipe.send(traceback.format_exc())
        faulthandler.cancel_dump_traceback_later()


def warm_up():
    """Compiles or loads all machine code, so that no case is timed with that."""
    for limits, preset in itertools.product((False, True), ("default", "paper")):
        lclrp.solve(lclrp.generate(3, 2, limits=limits), preset=preset, iterations=10)
    for limits in (False, True):
        lclrp.solve(lclrp.generate(300, 2, limits=limits), iterations=10)
    lclrp.solve(driven_instance(0, fields=["trips"]), iterations=10)


def outcomes(seeds, arguments):
    """Each seed with its counts, or with the text of its failure."""
    context, process = multiprocessing.get_context("spawn"), None
    for seed in seeds:
        if process is None:
            pipe, far_end = context.Pipe()
            settings = (far_end, arguments.quick, arguments.designs, arguments.watchdog)
            process = context.Process(target=serve, args=settings, daemon=True)
            process.start()
            far_end.close()
        try:
            pipe.send(seed)
            yield seed, pipe.recv()
        except (EOFError, OSError):
            process = None
            yield seed, f"It crashed, or ran past the watchdog's {arguments.watchdog:g} s.\n"
