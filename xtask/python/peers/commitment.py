"""On and off: HiGHS switches the units on a linear stand-in for the network, and IPOPT plans the rest.

Each exact plan gives the stand-in its next temperatures and losses. IPOPT takes the horizon in windows, since
its iterations grow in number with the periods that it plans together. HiGHS's outputs and levels join them.
"""

import math
import sys

from .backend import Point, Result
from .case import Case, Table
from .heat import HeatNetwork
from .highs import Highs
from .ipopt import Ipopt
from .problem import Schedule, state_exact, state_linear

# Of the time that is left, so that IPOPT can finish what HiGHS began.
HIGHS_SHARE = 0.5
WINDOW_PERIODS = 6


def alternate(case: Case, simulated: Table, limit_s: float, gap: float) -> Result:
    """Goes on until a schedule repeats, or promises or brings less than `gap`, or the time is up."""
    known, _ = state_exact(case, range(case.periods), Point(), simulated)
    seconds, best = 0.0, math.inf
    tried: list[Table] = []
    switched = Result(0.0, None)
    while seconds < limit_s:
        highs = Highs()
        _, stated = state_linear(case, highs, known)
        switched = highs.solve(switched.values, HIGHS_SHARE * (limit_s - seconds), gap)
        seconds += switched.seconds
        report("HiGHS", switched)
        if switched.cost is None or seconds >= limit_s or not saves(switched.cost, best, gap):
            break
        schedule = evaluate(stated, highs, switched.values)
        if schedule.on in tried and math.isfinite(best):
            break
        tried.append(schedule.on)
        planned = plan_exactly(case, simulated, schedule, known, limit_s - seconds)
        seconds += planned.seconds
        report("IPOPT", planned)
        if planned.cost is not None:
            is_better, best = saves(planned.cost, best, gap), min(best, planned.cost)
            if not (is_better and known):
                break
        elif tried.count(schedule.on) > 1:
            break
    return Result(seconds, best if math.isfinite(best) else None)


def evaluate(stated: Schedule, highs: Highs, values: list[float]) -> Schedule:
    return Schedule(
        {unit: [float(round(on)) for on in highs.evaluate(ons, values)] for unit, ons in stated.on.items()},
        {unit: highs.evaluate(outputs, values) for unit, outputs in stated.output.items()},
    )


def plan_exactly(
    case: Case, simulated: Table, schedule: Schedule, known: list[HeatNetwork], limit_s: float
) -> Result:
    """Puts what it finds into `schedule` and `known`. A window with no plan is tried again with the next."""
    size = WINDOW_PERIODS if case.heat and not case.water_ties_periods() else case.periods
    seconds, cost, first = 0.0, 0.0, 0
    for end in [*range(size, case.periods, size), case.periods]:
        window, ipopt = range(first, end), Ipopt()
        state_exact(case, window, ipopt, simulated, schedule)
        result = ipopt.solve(case, [], limit_s - seconds)
        seconds += result.seconds
        if result.cost is not None:
            known[first:end], found = state_exact(case, window, Point(result.values), simulated, schedule)
            for unit, outputs in found.output.items():
                schedule.output[unit][first:end] = outputs
            cost, first = cost + result.cost, end
        if seconds >= limit_s:
            break
    return Result(seconds, cost if first == case.periods else None)


def saves(cost: float, best: float, gap: float) -> bool:
    return cost < best - gap * abs(cost)


def report(solver: str, result: Result) -> None:
    found = "no plan" if result.cost is None else f"{result.cost:.4f}"
    print(f"  {solver}: {found} in {result.seconds:.2f} s", file=sys.stderr)
