"""SCIP with its default settings, down to a gap or a time limit."""

import math

import pyscipopt

from .backend import TRICKLE_KG_S, Backend, Expression, Result, says_nothing


class Scip(Backend):
    def __init__(self) -> None:
        self.model = pyscipopt.Model()
        self.model.hideOutput()

    def variable(self, low: float, high: float, guess: float | None = None) -> Expression:
        infinity = self.model.infinity()
        return self.model.addVar(lb=max(low, -infinity), ub=min(high, infinity))

    def binary(self, low: float, high: float) -> Expression:
        return self.model.addVar(vtype="B", lb=low, ub=high)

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
        self.model.addCons(lost == flow * (1 - pyscipopt.exp(-decay_kg_s / (flow + TRICKLE_KG_S))))
        return flow - lost

    def solve(self, limit_s: float, gap: float) -> Result:
        self.model.setParams({"limits/gap": gap, "limits/time": limit_s})
        self.model.optimize()
        cost = self.model.getObjVal() if self.model.getNSols() else None
        return Result(self.model.getSolvingTime(), cost, self.model.getDualbound())
