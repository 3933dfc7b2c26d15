"""`lclrp check`, `lclrp verify` and `lclrp certify`."""

import time
from pathlib import Path
from typing import Annotated, Literal

from typer import Exit, Option

from lclrp._checking import verify as _verify
from lclrp._checking.bounds import with_checked_bound
from lclrp._cli import arguments as common
from lclrp._cli.display import showing_progress
from lclrp._cli.printing import (
    emit,
    print_figures,
    print_front,
    print_paragraph,
    print_quality,
    print_routes,
    print_warnings,
)
from lclrp._cli.reading import RuledReader
from lclrp._cli.solving import exit_if_cut_short, save, say_how_to_check
from lclrp._outputs import proofs
from lclrp._outputs.caps import design_target
from lclrp._outputs.money import Money
from lclrp._publishing.checked import checked_design, checked_front, checked_plan
from lclrp._publishing.files import check_output, check_plan_output
from lclrp._reading.check import checked_days
from lclrp._reading.files import read_design, read_front, read_plan, several_plans_in
from lclrp._solving.certify import run_certification
from lclrp._solving.options import PROOF_SECONDS, Options
from lclrp._words import counted, figure
from lclrp_instances.errors import InputError
from lclrp_instances.instance import Instance
from lclrp_runtime.interrupt import catching_ctrl_c


def check(
    path: common.InstancePath,
    *,
    reader: RuledReader,
) -> None:
    """Show what was read, converted, assumed and ignored, with totals to compare."""

    def read() -> tuple[list[Instance], list[str]]:
        days, names = reader.days([path], quietly=True)
        if reader.max_co2 and len(days) > 1:
            raise InputError("--max-co2: only 'design' can judge a cap on the mean of several days")
        return [reader.capped(day) for day in days], names

    reading = checked_days(read)
    emit(f"{reading}\n")
    if reading.totals[0].name == "days":
        emit("'lclrp design' plans all these days. Other commands take one, with --set day=DATE.")
    count = len(reading.warnings)
    emit(f"{counted(count, 'warning')}, marked with !" if count else "No warnings.")


def verify(
    paths: common.InstanceOrDays,
    plan_path: common.PlanOrDesign,
    mip: Annotated[
        bool, Option("--mip", help="Also evaluate every row of the Pyomo model.")
    ] = False,
    proof: Annotated[
        Path | None, Option(metavar="FILE", help="Also check this proof of a lower bound.")
    ] = None,
    *,
    reader: RuledReader,
) -> None:
    """Recompute a plan, a design or a front from its routes, and list every violation."""
    if kind := several_plans_in(plan_path):
        if mip or proof:
            raise InputError(f"{'--mip' if mip else '--proof'} is for a plan, and this is a {kind}")
        (_verify_design if kind == "design" else _verify_front)(paths, plan_path, reader)
        return
    instance = reader.instance(common.only(paths))
    plan = read_plan(plan_path, instance, encoding=reader.encoding)
    verdict = _verify.verify(instance, plan, mip=mip)
    subject = "The plan is invalid"
    if proof and verdict.valid:
        with showing_progress() as listener:
            verdict = with_checked_bound(instance, plan, verdict, proof, listener)
        subject = "The routes are valid, but the bound is not proved"
    if not verdict.valid:
        emit(f"{subject}: {counted(len(verdict.violations), 'violation')}")
        for violation in verdict.violations:
            emit(f"  {violation}")
        raise Exit(1)
    print_figures(instance, verdict)
    checked = checked_plan(instance, plan, verdict)
    if verdict.checked_bound is not None:
        print_paragraph(proofs.checked_bound_sentence(checked, verdict.checked_bound))
    elif checked.result.lower_bound is not None:
        emit(proofs.bound_sentence(checked))
    if summary := proofs.summary(checked):
        emit(summary)
    emit(
        "The plan is valid"
        + ("; the Pyomo model agrees, on every row and the cost." if mip else ".")
    )


def _verify_design(paths: list[Path], path: Path, reader: RuledReader) -> None:
    design, (days, _) = read_design(path), reader.days(paths)
    checked = checked_design(days, design)
    reader.require_within_cap(days[0], design)
    emit(f"Open depots: {', '.join(design.open_depots) or 'none'}")
    print_paragraph(design_target(checked))
    if design.lower_bound is not None:
        emit(proofs.bound_sentence(checked))
    emit("Its other networks, today's too, are not verified here; 'lclrp adopt' verifies one.")
    money, cost = Money(*days), f"mean cost {figure(design.cost)}"
    if not money.is_cash:
        cost += f" {money.unit('')}; in cash {figure(checked.figures.cash)}"
    emit(f"The design is valid on {counted(len(design.days), 'day')}: {cost}.")


def _verify_front(paths: list[Path], path: Path, reader: RuledReader) -> None:
    front = read_front(path)
    print_front(checked_front(reader.instance(common.only(paths)), front))
    emit(f"The front is valid: {counted(len(front.plans), 'plan')}.")


def certify(
    path: common.InstancePath,
    plan_path: common.PlanPath,
    time_limit: common.TimeLimit = PROOF_SECONDS,
    out: Annotated[Path | None, Option(help="Write the given routes with bound and gap.")] = None,
    better: Annotated[
        Path | None,
        Option(help="Write a cheaper plan here, if one turns up. Default: beside --out."),
    ] = None,
    method: Annotated[
        Literal["mip", "branch-price"] | None, Option(help="Default: branch-price.")
    ] = None,
    threads: Annotated[int | None, Option(help="Default: all cores.")] = None,
    proof: common.Proof = None,
    *,
    reader: RuledReader,
) -> None:
    """Verify a plan, and prove how far it can be from optimal."""
    began = time.perf_counter()
    options = Options(method=method or "branch-price", time_limit=time_limit, threads=threads)
    instance = reader.instance(path)
    better = better or (out and out.with_suffix(f".better{out.suffix}"))
    common.refuse_overwriting([path], [out, better, proof])
    common.refuse_overwriting([plan_path], [proof])
    if out:
        check_output(out, (".json", ".xlsx"))
    for target in filter(None, (out, better)):
        check_plan_output(target, instance)
    plan = read_plan(plan_path, instance, encoding=reader.encoding)
    with showing_progress() as listener:
        certificate = run_certification(instance, plan, options, listener, began, proof=proof)
    with catching_ctrl_c():
        save(instance, certificate.plan, [out] if out else [])
        if certificate.better and better:
            save(instance, certificate.better, [better])
    checked = checked_plan(instance, certificate.plan, _verify.verify(instance, certificate.plan))
    print_figures(instance, checked.verdict)
    print_quality(checked)
    if found := certificate.better:
        emit(f"\nA better plan turned up: cost {figure(found.cost)}, {proofs.quality(found)}")
        print_routes(instance, _verify.verify(instance, found), shorten=bool(better))
    print_warnings(checked.reading)
    say_how_to_check(certificate.plan, proof)
    exit_if_cut_short(certificate.plan)
