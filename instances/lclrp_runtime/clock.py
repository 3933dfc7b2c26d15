"""When a run must stop: at its time limit, or on Ctrl-C."""

import math
import threading
import time
from dataclasses import dataclass, field


@dataclass
class Clock:
    """`began` is a `perf_counter` reading, and `limit` counts seconds from then."""

    began: float = field(default_factory=time.perf_counter)
    limit: float = math.inf
    interrupted: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    @property
    def expired(self) -> bool:
        return self.interrupted.is_set() or self.seconds >= self.limit

    def until(self, limit: float) -> "Clock":
        """The same clock with another limit, for one stage of the run."""
        return Clock(self.began, limit, self.interrupted)
