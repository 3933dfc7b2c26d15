"""Writing the model as an LP or MPS file."""

import re
from pathlib import Path
from typing import Any

from pyomo.opt import ProblemFormat

from lclrp_instances.errors import InputError
from lclrp_instances.files import replacing
from lclrp_mip.three_index.messages import pyomo_log_as_warnings

# Given "lp" as a string, Pyomo warns that a file ending in .lp is of another format.
_FORMATS = {".lp": ProblemFormat.cpxlp, ".mps": ProblemFormat.mps}


def write_model(model: Any, path: Path) -> None:
    if (kind := _FORMATS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: a model is written as .lp or .mps")
    taken: set[str] = set()

    def label(component: Any) -> str:
        """Ids may hold any character, and differ only in those that these formats forbid."""
        name = component.name.replace("[", "(").replace("]", ")")
        name = re.sub(r"[^A-Za-z0-9_()]", "_", name)[:200]
        while name in taken:
            name += f"_{len(taken)}"
        taken.add(name)
        return str(name)

    with replacing(path) as scratch, pyomo_log_as_warnings():
        model.write(str(scratch), format=kind, io_options={"labeler": label})
