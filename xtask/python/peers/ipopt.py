"""IPOPT with MUMPS and exact second derivatives."""

import time
from dataclasses import dataclass

import casadi

from .backend import TRICKLE_KG_S, Expression, Result
from .case import Case, Table
from .symbolic import Symbolic

# A run that stops short still counts as a plan if it misses no row by more than this.
FEASIBLE = 1e-7


@dataclass
class Attempt:
    is_warm: bool
    """Whether it starts from an earlier plan, and not from the guesses."""
    barrier: str
    iterations: int = 3000


def attempts(case: Case) -> list[Attempt]:
    """What to try in turn, the likeliest first."""
    if case.has_reversal() and len(case.blocks()) == case.periods:
        # The plan before has other directions. A run that drives a pipe to rest is better begun anew.
        quick = [Attempt(False, "adaptive", 100), Attempt(True, "adaptive", 100)]
        return [*quick, Attempt(True, "monotone", 150), Attempt(False, "monotone", 300)]
    usual = [Attempt(True, "monotone"), Attempt(False, "monotone")]
    return [Attempt(False, "adaptive"), *usual] if "dynamics" in case.heat else usual


class Ipopt(Symbolic):
    def surviving_flow(self, flow: Expression, decay_kg_s: float) -> Expression:
        return flow * casadi.exp(-decay_kg_s / (flow + TRICKLE_KG_S))

    def solve(self, case: Case, start: list[float], limit_s: float) -> Result:
        """Goes through the attempts until one converges, and returns the cheapest plan among them."""
        symbols, lbx, ubx, guess = zip(*self.columns, strict=True)
        rows, lbg, ubg = zip(*self.rows, strict=True)
        program = {"x": casadi.vertcat(*symbols), "f": self.cost, "g": casadi.vertcat(*rows)}
        derivatives: Table = {}
        best = Result(0.0, None)
        for attempt in attempts(case):
            if (attempt.is_warm and not start) or best.seconds >= limit_s:
                continue
            settings = {"print_time": False, "ipopt": options(case, attempt, limit_s - best.seconds)}
            solver = casadi.nlpsol("peer", "ipopt", program, settings | derivatives)
            names = {"grad_f": "nlp_grad_f", "jac_g": "nlp_jac_g", "hess_lag": "nlp_hess_l"}
            derivatives = {option: solver.get_function(name) for option, name in names.items()}
            began = time.perf_counter()
            answer = solver(x0=start if attempt.is_warm else guess, lbx=lbx, ubx=ubx, lbg=lbg, ubg=ubg)
            best.seconds += time.perf_counter() - began
            converged, cost = solver.stats()["success"], float(answer["f"])
            sides = zip(lbg, answer["g"].elements(), ubg, strict=True)
            holds = converged or all(low - FEASIBLE <= row <= high + FEASIBLE for low, row, high in sides)
            if best.cost is None or (holds and cost < best.cost):
                best.cost, best.values = cost if holds else None, answer["x"].elements()
            if converged:
                break
        return best


def options(case: Case, attempt: Attempt, limit_s: float) -> Table:
    return {
        "print_level": 0,
        "sb": "yes",
        # Relaxed bounds would let a flow turn negative, where the exponential overflows.
        "bound_relax_factor": 0,
        "mu_strategy": attempt.barrier,
        # With cells, this shortens MUMPS's factorisations.
        "perturb_always_cd": "yes" if "dynamics" in case.heat else "no",
        "max_iter": attempt.iterations,
        "max_wall_time": limit_s,
    }
