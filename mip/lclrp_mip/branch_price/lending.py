"""Lending pricers to threads, since each holds large tables."""

import queue
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from lclrp_mip.branch_price.pricing import Pricer


class Lender:
    def __init__(self, pricers: Iterable[Pricer]) -> None:
        self._idle: queue.SimpleQueue[Pricer] = queue.SimpleQueue()
        for pricer in pricers:
            self._idle.put(pricer)

    @contextmanager
    def lent(self) -> Iterator[Pricer]:
        pricer = self._idle.get()
        try:
            yield pricer
        finally:
            self._idle.put(pricer)
