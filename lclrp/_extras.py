"""Importing a library that only an extra installs."""

import importlib
from typing import Any

from lclrp_instances.errors import InputError


def optional(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"this needs {module.partition('.')[0]}, from the extra lclrp[{extra}];"
            f' in a clone of lclrp, run: pip install ".[{extra}]"'
        ) from None
