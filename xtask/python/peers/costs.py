"""What a unit costs an hour."""

import math
from itertools import pairwise

from .backend import Expression
from .case import Table
from .period import Period
from .switching import Switch

# For each square in a linear program. They understate it by at most (range / 30)².
TANGENTS = 16


def hourly_cost(
    unit: Table,
    period: Period,
    state: Switch,
    point: tuple[Expression, Expression],
    extremes: list[list[float]],
) -> Expression:
    """The cost at a `point` of power and heat, which lies among the `extremes` while the unit is on."""
    cost, emitted, solver = unit.get("cost", {}), unit.get("co2_t_per_mwh", {}), period.solver
    co2_price = period.value(period.case.tables.get("prices", {}), "co2_per_t")
    power, heat = point
    total = period.value(cost, "constant") * state.on
    terms = {"p": power, "h": heat}
    if solver.is_linear:
        for weight, on_power, on_heat in squares(cost):
            ends = [on_power * p + on_heat * h for p, h in extremes]
            total = total + weight * square(period, state, on_power * power + on_heat * heat, ends)
    else:
        terms |= {"pp": power * power, "hh": heat * heat, "ph": power * heat}
    for key, term in terms.items():
        if factor := period.value(cost, key) + co2_price * period.value(emitted, key):
            total = total + factor * term
    if "piecewise" in cost:
        reach = 0 if state.is_off() else math.inf
        above = solver.variable(-reach, reach)
        for (p0, c0), (p1, c1) in pairwise(cost["piecewise"] if reach else []):
            slope = (c1 - c0) / (p1 - p0)
            solver.require(above - slope * power - (c0 - slope * p0) * state.on, 0, math.inf)
        total = total + above
    return total


def squares(cost: Table) -> list[tuple[float, float, float]]:
    """The quadratic terms as a sum of weight · (a·P + b·H)², each as its weight, a and b."""
    pp, hh, ph = (cost.get(key, 0.0) for key in ("pp", "hh", "ph"))
    lean = ph / (2 * pp) if pp else 0.0
    return [term for term in [(pp, 1.0, lean), (hh - pp * lean**2, 0.0, 1.0)] if term[0] > 0]


def square(period: Period, state: Switch, root: Expression, ends: list[float]) -> Expression:
    """root² from below, by perspective cuts."""
    above, low, high = period.solver.variable(0, math.inf), min(ends), max(ends)
    for step in range(TANGENTS):
        at = low + (high - low) * step / (TANGENTS - 1)
        period.solver.require(above - 2 * at * root + at * at * state.on, 0, math.inf)
    return above
