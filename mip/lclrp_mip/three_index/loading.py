"""Importing Pyomo in a solver's process, which must start quickly."""

import importlib
import sys
from types import ModuleType
from typing import Any

# Pyomo imports these as soon as SciPy is loaded, and uses none for a linear model. They take about
# as long as all else that the process imports.
_UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")


class _Postponed(ModuleType):
    """Stands in for a module until something is taken from it."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        self.withdraw()
        return getattr(importlib.import_module(self.__name__), name)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


def load_pyomo() -> None:
    """Afterwards those modules can be imported as usual."""
    postponed = [_Postponed(name) for name in _UNUSED]
    try:
        for module in postponed:
            sys.modules.setdefault(module.__name__, module)
        importlib.import_module("pyomo.environ")
    finally:
        for module in postponed:
            module.withdraw()
