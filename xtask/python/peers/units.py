"""Units and tanks over a block of periods.

A unit that is off keeps its variables, fixed at zero, so that one plan can start the search for another.
"""

import math
from dataclasses import dataclass

from . import region
from .backend import Expression, is_number
from .case import Table
from .costs import hourly_cost
from .period import Period
from .switching import Switch

ZERO_C_IN_K = 273.15


@dataclass
class Output:
    """The output that ramps and the limits on starts and stops are for, with its range while on."""

    mw: Expression
    low: float
    high: float
    on: Expression


def add_unit(
    table: str, unit: Table, periods: list[Period], states: list[Switch], around: list[float] | None
) -> list[Expression]:
    """Returns its outputs. They must join those that `around` has before and after `periods`."""
    first, after = periods[0].index, periods[-1].index + 1
    before, outputs = None, []
    if first == 0 and "initial_mw" in unit:
        before = known(unit["initial_mw"], states[0].on - states[0].start + states[0].stop)
    elif first > 0 and around:
        before = known(around[first - 1], states[first - 1].on)
    for period in periods:
        output = operate(table, unit, period, states[period.index])
        limit_changes(unit, period, states[period.index], before, output)
        before = output
        outputs.append(output.mw)
    if around and after < len(states):
        period = Period(periods[0].case, after, periods[0].solver)
        limit_changes(unit, period, states[after], before, known(around[after], states[after].on))
    return outputs


def known(mw: float, on: Expression) -> Output:
    return Output(mw * on, mw, mw, on)


def operate(table: str, unit: Table, period: Period, state: Switch) -> Output:
    power: Expression = 0.0
    heat: Expression = 0.0
    if table == "chp":
        extremes = region.corners(unit)
        power, heat = chp(unit, period, state)
        output = Output(power, min(p for p, _ in extremes), max(p for p, _ in extremes), state.on)
    elif "h_max_mw" in unit:
        output = within(period, state, period.value(unit, "h_min_mw"), period.value(unit, "h_max_mw"))
        heat, draw = output.mw, power_per_heat(unit, period) if table == "heat_pump" else 0.0
        power = heat * -draw if table == "heat_pump" else 0.0
        extremes = [[-draw * end if is_number(draw) else 0.0, end] for end in (output.low, output.high)]
    else:
        output = within(period, state, period.value(unit, "p_min_mw"), period.value(unit, "p_max_mw"))
        power, extremes = output.mw, [[output.low, 0.0], [output.high, 0.0]]
    period.solver.pay(period.case.hours * hourly_cost(unit, period, state, (power, heat), extremes))
    if state.is_off():
        return output
    if "p_loss_per_k" in unit:
        above_rated_k = period.supply_c[unit["plant"]] - unit["rated_supply_c"]
        power = power - unit["p_loss_per_k"] * heat * above_rated_k
    if "bus" in unit:
        period.feed_bus(unit["bus"], power)
    if "plant" in unit:
        period.feed_plant(unit["plant"], heat)
    if table == "thermal":
        period.reserve_mw = period.reserve_mw + output.high * state.on - power
    return output


def within(period: Period, state: Switch, low: float, high: float) -> Output:
    solver, on = period.solver, state.on
    if is_number(on):
        return Output(solver.variable(low * on, high * on), low, high, on)
    mw = solver.variable(min(low, 0), max(high, 0))
    solver.require(mw - low * on, 0, math.inf)
    solver.require(mw - high * on, -math.inf, 0)
    return Output(mw, low, high, on)


def power_per_heat(unit: Table, period: Period) -> Expression:
    if "cop" in unit:
        return 1 / period.value(unit, "cop")
    supply_c = period.supply_c[unit["plant"]]
    return (supply_c - period.value(unit, "source_c")) / (unit["carnot_share"] * (supply_c + ZERO_C_IN_K))


def chp(unit: Table, period: Period, state: Switch) -> tuple[Expression, Expression]:
    """A point of the region: within its limits, or a weighted mean of its corners."""
    solver, off = period.solver, state.is_off()
    if "limits" in unit:
        reach = 0 if off else math.inf
        power, heat = (solver.variable(-reach, reach) for _ in range(2))
        for on_power, on_heat, most in [] if off else unit["limits"]:
            solver.require(on_power * power + on_heat * heat - most * state.on, -math.inf, 0)
        return power, heat
    corners = unit["corners"]
    if len(corners) == 2:
        share = within(period, state, 0, 1).mw
        power, heat = (
            first * state.on + (last - first) * share for first, last in zip(*corners, strict=True)
        )
        return power, heat
    weights = [solver.variable(0, 0 if off else 1, 1 / len(corners)) for _ in corners]
    outputs = []
    for values in zip(*corners, strict=True):
        outputs.append(within(period, state, min(values), max(values)).mw)
        if not off:
            solver.require(sum(w * v for w, v in zip(weights, values, strict=True)) - outputs[-1], 0, 0)
    if not off:
        solver.require(sum(weights) - state.on, 0, 0)
    return outputs[0], outputs[1]


def limit_changes(unit: Table, period: Period, state: Switch, before: Output | None, now: Output) -> None:
    """The limits on the first and last output of a run, and on the ramp within it."""
    solver, rules = period.solver, unit.get("commitment", {})
    first = min(now.high, rules.get("start_mw", math.inf))
    if first < now.high and may_happen(state.start):
        solver.require(now.mw - now.high * now.on + (now.high - first) * state.start, -math.inf, 0)
    if before is None:
        return
    last = min(
        before.high, rules.get("stop_mw", math.inf) if period.value(unit, "available", 1) else math.inf
    )
    if last < before.high and may_happen(state.stop):
        solver.require(before.mw - before.high * before.on + (before.high - last) * state.stop, -math.inf, 0)
    stays_on = state.on - state.start
    if "ramp_mw_per_h" in unit and may_happen(stays_on):
        most, rise = unit["ramp_mw_per_h"] * period.case.hours, now.mw - before.mw
        if is_number(stays_on):
            solver.require(rise, -most, most)
            return
        solver.require(rise - most * stays_on - first * state.start + before.low * state.stop, -math.inf, 0)
        solver.require(rise + most * stays_on - now.low * state.start + last * state.stop, 0, math.inf)


def may_happen(event: Expression) -> bool:
    return not is_number(event) or bool(event)


def add_tank(unit: Table, periods: list[Period], around: list[float] | None) -> list[Expression]:
    """Returns its levels. Over a part of the horizon, it begins and ends at the levels of `around`."""
    solver, hours = periods[0].solver, periods[0].case.hours
    floors = [period.value(unit, "min_mwh") for period in periods]
    initial: float = unit.get("initial_mwh", 0.0)
    first, last, ceilings = periods[0].index, periods[-1].index, [unit["capacity_mwh"]] * len(periods)
    is_part = len(periods) < periods[0].case.periods
    if around and is_part:
        floors[-1] = ceilings[-1] = around[last]
    elif not unit.get("cyclic"):
        floors[-1] = max(floors[-1], unit.get("final_mwh", initial))
    levels = [solver.variable(low, high) for low, high in zip(floors, ceilings, strict=True)]
    if around and is_part and (first > 0 or unit.get("cyclic")):
        before = around[first - 1]
    else:
        before = levels[-1] if unit.get("cyclic") else initial
    kept = (1 - unit.get("loss_per_h", 0)) ** hours
    for period, level in zip(periods, levels, strict=True):
        available = period.value(unit, "available", 1)
        heat = solver.variable(-unit["charge_max_mw"] * available, unit["discharge_max_mw"] * available)
        solver.require(level - kept * before + hours * heat, 0, 0)
        period.feed_plant(unit["plant"], heat)
        before = level
    return levels
