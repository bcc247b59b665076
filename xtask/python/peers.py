"""Solves a case with IPOPT or SCIP, and writes the cost and the solver's own time as JSON.

The case comes as JSON, with every file that it names already read in. Building the model is not timed.
"""

import argparse
import json
import math
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import peers_problem as problem
from peers_problem import Expression

# Keeps exp(−k/m) defined in a still pipe.
TRICKLE_KG_S = 1e-9


@dataclass
class Result:
    seconds: float
    cost: float | None
    bound: float | None = None


def says_nothing(expression: Expression, low: float, high: float) -> bool:
    if isinstance(expression, float):
        if not low <= expression <= high:
            sys.exit("the case is infeasible: a balance with no variable in it does not hold")
        return True
    return math.isinf(low) and math.isinf(high)


class Ipopt:
    """IPOPT with MUMPS and exact second derivatives, started from the period before."""

    def __init__(self, start: list[float] | None) -> None:
        import casadi

        self.casadi: Any = casadi
        self.start = start
        self.columns: list[tuple[Expression, float, float, float]] = []
        self.rows: list[tuple[Expression, float, float]] = []
        self.cost: Expression = 0.0

    def variable(self, low: float, high: float, guess: float | None = None) -> Expression:
        if guess is None:
            guess = (low + high) / 2 if math.isfinite(high - low) else 0.0
        self.columns.append((self.casadi.SX.sym("x"), low, high, guess))
        return self.columns[-1][0]

    def require(self, expression: Expression, low: float, high: float) -> None:
        if not says_nothing(expression, low, high):
            self.rows.append((expression, low, high))

    def pay(self, cost: Expression) -> None:
        self.cost += cost

    def surviving_flow(self, flow: Expression, decay_kg_s: float) -> Expression:
        return flow * self.casadi.exp(-decay_kg_s / (flow + TRICKLE_KG_S))

    def solve(self) -> Result:
        symbols, lbx, ubx, guess = zip(*self.columns, strict=True)
        rows, lbg, ubg = zip(*self.rows, strict=True)
        program = {"x": self.casadi.vertcat(*symbols), "f": self.cost, "g": self.casadi.vertcat(*rows)}
        # Relaxed bounds would let a flow turn negative, where the exponential overflows.
        settings = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "bound_relax_factor": 0}}
        solver = self.casadi.nlpsol("peer", "ipopt", program, settings)
        seconds = 0.0
        for start in filter(None, (self.start, guess)):
            began = time.perf_counter()
            answer = solver(x0=start, lbx=lbx, ubx=ubx, lbg=lbg, ubg=ubg)
            seconds += time.perf_counter() - began
            if solver.stats()["success"]:
                self.start = answer["x"].elements()
                return Result(seconds, float(answer["f"]))
        return Result(seconds, None)


class Scip:
    """SCIP with its default settings, down to a gap or a time limit."""

    def __init__(self, gap: float, seconds: float) -> None:
        import pyscipopt

        self.exp = pyscipopt.exp
        self.model: Any = pyscipopt.Model()
        self.model.hideOutput()
        self.model.setParams({"limits/gap": gap, "limits/time": seconds})

    def variable(self, low: float, high: float, guess: float | None = None) -> Expression:
        infinity = self.model.infinity()
        return self.model.addVar(lb=max(low, -infinity), ub=min(high, infinity))

    def require(self, expression: Expression, low: float, high: float) -> None:
        if says_nothing(expression, low, high):
            return
        if low == high:
            self.model.addCons(expression == low)
            return
        if math.isfinite(low):
            self.model.addCons(expression >= low)
        if math.isfinite(high):
            self.model.addCons(expression <= high)

    def pay(self, cost: Expression) -> None:
        # SCIP's objective is linear. One epigraph a unit lets it see that each is convex.
        self.model.addCons(self.model.addVar(lb=None, obj=1.0) >= cost)

    def surviving_flow(self, flow: Expression, decay_kg_s: float) -> Expression:
        # The part lost is small and bounded, which gives SCIP tight envelopes.
        lost = self.variable(0, decay_kg_s)
        self.model.addCons(lost == flow * (1 - self.exp(-decay_kg_s / (flow + TRICKLE_KG_S))))
        return flow - lost

    def solve(self) -> Result:
        self.model.optimize()
        cost = self.model.getObjVal() if self.model.getNSols() else None
        return Result(self.model.getSolvingTime(), cost, self.model.getDualbound())


def total(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if len(known) == len(values) else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", choices=["ipopt", "scip"])
    parser.add_argument("case", type=Path)
    parser.add_argument("answer", type=Path, help="where to write the JSON")
    parser.add_argument("--gap", type=float, default=1e-4)
    parser.add_argument("--seconds", type=float, default=20, help="SCIP's limit for each period")
    args = parser.parse_args()
    case = json.loads(args.case.read_text(encoding="utf-8"))
    if features := problem.unsupported(case):
        sys.exit(f"the peers' statement of the problem has no {', '.join(features)}")
    results, start = [], None
    for block in problem.blocks(case):
        solver = Ipopt(start) if args.solver == "ipopt" else Scip(args.gap, args.seconds * len(block))
        problem.state(case, block, solver)
        results.append(solver.solve())
        if isinstance(solver, Ipopt):
            start = solver.start
    answer = {
        "seconds": sum(result.seconds for result in results),
        "cost": total([result.cost for result in results]),
        "lower_bound": total([result.bound for result in results]),
        "blocks": len(results),
        "blocks_planned": sum(result.cost is not None for result in results),
    }
    args.answer.write_text(json.dumps(answer), encoding="utf-8")


if __name__ == "__main__":
    main()
