"""When a unit is on, starts and stops, with Rajan and Takriti's inequalities for the minimum times."""

import math
from dataclasses import dataclass

from .backend import Expression, is_number
from .case import Table
from .period import Period

# Hours that differ by less are the same.
INSTANT_H = 1e-9


@dataclass
class Switch:
    """A unit's state in one period. Each is a number where the planner has no choice."""

    on: Expression
    start: Expression
    stop: Expression

    def is_off(self) -> bool:
        return is_number(self.on) and not self.on


def switches(unit: Table, periods: list[Period], given: list[float] | None) -> list[Switch]:
    """The unit's states over the horizon, as `given` or else to choose. Pays for switching in `periods`."""
    case = periods[0].case
    available = [case.value(unit, "available", index, 1) for index in range(case.periods)]
    if "commitment" not in unit:
        return settled(available, available[0])
    rules = unit["commitment"]
    before = float(rules["initial_h"] > 0) if "initial_h" in rules else None
    if given:
        states = settled(given, given[0] if before is None else before)
    else:
        states = chosen(rules, periods, available, before)
    for period in periods:
        stop_cost = period.value(rules, "stop_cost") * states[period.index].stop
        period.solver.pay(start_cost(rules, period, states) + stop_cost)
    return states


def settled(ons: list[float], before: float) -> list[Switch]:
    changes = zip([before, *ons], ons, strict=False)
    return [Switch(on, max(on - was, 0.0), max(was - on, 0.0)) for was, on in changes]


def chosen(rules: Table, periods: list[Period], available: list[float], before: Expression) -> list[Switch]:
    solver, hours = periods[0].solver, periods[0].case.hours
    up_h, down_h = rules.get("min_up_h", 0), rules.get("min_down_h", 0)
    up, down = (max(1, math.ceil((least_h - INSTANT_H) / hours)) for least_h in (up_h, down_h))
    initial_h = rules.get("initial_h", 0)
    owed_h = up_h - initial_h if initial_h > 0 else down_h + initial_h if initial_h < 0 else 0
    states: list[Switch] = []
    last_outage = -1
    for now, period in enumerate(periods):
        last_outage = last_outage if available[now] else now
        owes = now * hours < owed_h - INSTANT_H
        must_run = period.value(rules, "must_run") or (owes and initial_h > 0 and last_outage < 0)
        on = solver.binary(available[now] * bool(must_run), available[now] * (not (owes and initial_h < 0)))
        if before is None:
            states.append(Switch(on, 0.0, 0.0))
        else:
            states.append(Switch(on, solver.variable(0, available[now]), solver.variable(0, 1)))
            solver.require(on - before - states[-1].start + states[-1].stop, 0, 0)
        # An outage frees a run from its minimum time.
        starts = sum(state.start for state in states[max(now - up, last_outage) + 1 :])
        solver.require(on - starts, 0, math.inf)
        solver.require(on + sum(state.stop for state in states[-down:]), -math.inf, 1)
        before = on
    return states


def start_cost(rules: Table, period: Period, states: list[Switch]) -> Expression:
    """Each colder kind of start adds to the cost, unless the unit stopped too recently for it."""
    now, hours, solver = period.index, period.case.hours, period.solver
    start, price = states[now].start, period.value(rules, "start_cost")
    cost = price * start
    for off_h, colder_price in rules.get("cold_starts", []):
        recent = sum(states[then].stop for then in range(now) if (now - then) * hours < off_h - INSTANT_H)
        if rules.get("initial_h", 0) < 0 and now * hours - rules["initial_h"] < off_h - INSTANT_H:
            recent = recent + 1
        if is_number(start - recent):
            cold = max(start - recent, 0.0)
        else:
            cold = solver.variable(0, 1)
            solver.require(cold - start + recent, 0, math.inf)
        cost, price = cost + (colder_price - price) * cold, colder_price
    return cost
