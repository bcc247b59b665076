"""Solves a case with a peer, and writes its cost and the solvers' own time as JSON.

Building the models is not timed, nor are the simulations that give directions and first guesses.
"""

import argparse
import json
import sys
from pathlib import Path

from .backend import Result
from .case import Case, Table
from .commitment import alternate
from .ipopt import Ipopt
from .keys import refused
from .problem import state_exact
from .simulation import simulations


def by_ipopt(case: Case, args: argparse.Namespace) -> list[Result]:
    """Each block may start from the plan before it. A simulation that leads to no plan yields to the next."""
    command = [args.heatwatt, "simulate", args.name]
    candidates: list[Table] = [{}]
    if case.has_reversal():
        candidates = simulations(case, command, args.time_limit)
        if not candidates:
            sys.exit("the reversible pipes have no directions, as the case cannot be simulated")
    elif case.heat and case.has_commitment():
        # A simulated start saves IPOPT about a third of its iterations.
        candidates = simulations(case, command, args.time_limit)[:1] + candidates
    results: list[Result] = []
    start: list[float] = []
    for block in case.blocks():
        seconds = 0.0
        for simulated in candidates:
            if case.has_commitment():
                result = alternate(case, simulated, args.time_limit - seconds, args.schedule_gap)
            else:
                solver = Ipopt()
                state_exact(case, block, solver, simulated)
                result = solver.solve(case, start, args.time_limit - seconds)
            seconds += result.seconds
            if result.cost is not None or seconds >= args.time_limit:
                break
        start = start if result.cost is None else result.values
        results.append(Result(seconds, result.cost))
    return results


def by_scip(case: Case, args: argparse.Namespace) -> list[Result]:
    from .scip import Scip

    results = []
    for block in case.blocks():
        solver = Scip()
        state_exact(case, block, solver, {})
        results.append(solver.solve(args.seconds * len(block), args.gap))
    return results


def total(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if len(known) == len(values) else None


def answer(case: Case, args: argparse.Namespace) -> Table:
    if names := refused(case, args.solver):
        return {"refused": names}
    results = by_ipopt(case, args) if args.solver == "ipopt" else by_scip(case, args)
    ways = {
        "schedules": args.solver == "ipopt" and case.has_commitment(),
        "directions": case.has_reversal(),
        "cells": "dynamics" in case.heat,
    }
    solved = {
        "seconds": sum(result.seconds for result in results),
        "cost": total([result.cost for result in results]),
        "lower_bound": total([result.bound for result in results]),
        "blocks": len(results),
        "blocks_planned": sum(result.cost is not None for result in results),
        "ways": [way for way, used in ways.items() if used],
    }
    return {"solved": solved}


def main() -> None:
    parser = argparse.ArgumentParser(prog="peers", description=__doc__)
    parser.add_argument("solver", choices=["ipopt", "scip"])
    parser.add_argument("case", type=Path, help="the case as JSON")
    parser.add_argument("answer", type=Path, help="where to write the JSON")
    parser.add_argument("--heatwatt", required=True, help="the command that simulates")
    parser.add_argument("--name", required=True, help="the case as that command takes it")
    parser.add_argument("--regulation", choices=["quantity", "quality-quantity"], required=True)
    parser.add_argument("--gap", type=float, required=True, help="where SCIP stops")
    parser.add_argument("--seconds", type=float, required=True, help="SCIP's limit for each period")
    parser.add_argument("--schedule-gap", type=float, required=True, help="where HiGHS stops")
    parser.add_argument("--time-limit", type=float, required=True, help="of IPOPT and HiGHS, for a block")
    args = parser.parse_args()
    case = Case(json.loads(args.case.read_text(encoding="utf-8")), args.regulation == "quality-quantity")
    args.answer.write_text(json.dumps(answer(case, args)), encoding="utf-8")


if __name__ == "__main__":
    main()
