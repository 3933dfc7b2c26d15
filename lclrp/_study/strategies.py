"""Ways to solve: by a name such as `default`, `qs-gd` or `mip`, or by the options of `solve`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, get_args

from lclrp._solving.options import Acceptance, Options, Selection
from lclrp._study.given import check_name
from lclrp_instances.errors import InputError
from lclrp_runtime.own_rules import IN_A_FILE

_PROOF_SECONDS = 300
_BUDGET = {"time_limit", "iterations"}

# The options of `solve` that it sets. A study gives the others.
Strategy = Mapping[str, Any]
Strategies = Iterable[str] | Mapping[str, str | Strategy]


def strategy_named(name: str) -> Strategy:
    """A selection and an acceptance rule mean the paper's preset. Each + adds an operator."""
    rules, *operators = name.split("+")
    return {**_rules_named(rules), **({"operators": operators} if operators else {})}


def _rules_named(name: str) -> Strategy:
    if name in ("mip", "branch-price"):
        return {"method": name}
    if name in ("default", "paper"):
        return {"preset": name}
    # A file's name may have hyphens too.
    for first, second in ((name[: m.start()], name[m.end() :]) for m in re.finditer("-", name)):
        if first == "default" and _is_rule(second, Selection):
            return {"selection": second}
        if _is_rule(first, Selection) and _is_rule(second, Acceptance):
            return {"preset": "paper", "selection": first, "acceptance": second}
    raise InputError(
        f"unknown strategy '{name}'; use default, paper, mip, branch-price, default-SELECTION, or"
        f" SELECTION-ACCEPTANCE from {', '.join(get_args(Selection))}"
        f" and {', '.join(get_args(Acceptance))}, where a rule may also be your own FILE.py:NAME"
    )


def _is_rule(name: str, known: object) -> bool:
    return name in get_args(known) or bool(IN_A_FILE.fullmatch(name))


def _label(name: str) -> str:
    """With a user's functions by their names alone."""
    for value in strategy_named(name).values():
        for rule in [value] if isinstance(value, str) else value:
            name = name.replace(rule, rule.rpartition(":")[2])
    return name


def labelled(given: Strategies) -> dict[str, Strategy]:
    if isinstance(given, Mapping):
        return {check_name(k, "strategies"): _checked(k, own) for k, own in given.items()}
    names = [given] if isinstance(given, str) or not isinstance(given, Iterable) else [*given]
    if not all(isinstance(name, str) for name in names):
        raise InputError(
            "strategies: expected a list of names, or a dictionary like"
            " {'mine': {'selection': 'as'}}"
        )
    if len(labels := {_label(name): name for name in names}) < len(set(names)):
        raise InputError("strategies: two differ only in their files; rename one of the functions")
    return {label: _checked(label, strategy_named(name)) for label, name in labels.items()}


def _checked(label: str, strategy: object) -> Strategy:
    try:
        if isinstance(strategy, str):
            return strategy_named(strategy)
        if not isinstance(strategy, Mapping):
            kind = type(strategy).__name__
            raise InputError(f"expected a name, or a dictionary of solve's options, not {kind}")
        if "seed" in strategy:
            raise InputError("a study sets 'seed' itself; give 'seeds', the number of runs")
        options = Options.parse(dict(strategy))
    except InputError as error:
        raise InputError(f"strategy '{label}': {error}") from None
    # A user's file is run once, here.
    return {name: getattr(options, name) for name in strategy}


def options_for(strategy: Strategy, seed: int, **limits: float | None) -> Options:
    """A strategy's own time limit or iterations take the place of both of the study's."""
    own = _BUDGET if _BUDGET & strategy.keys() else set()
    given = {k: value for k, value in limits.items() if value is not None and k not in own}
    usual = {} if strategy.get("method", "ehh") == "ehh" else {"time_limit": _PROOF_SECONDS}
    return Options.parse({**usual, **given, **strategy, "seed": seed})
