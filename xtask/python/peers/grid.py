"""The DC power flow and the reserve."""

import math

from .case import islands
from .period import Period


def add_grid(period: Period) -> None:
    grid, solver = period.case.grid, period.solver
    buses, lines = grid.get("bus", []), grid.get("line", [])
    references = set(islands(buses, lines).values())
    angles = {
        bus["id"]: 0.0 if bus["id"] in references else solver.variable(-math.inf, math.inf) for bus in buses
    }
    for line in lines:
        spread = angles[line["from"]] - angles[line["to"]]
        flow = (spread - math.radians(line.get("shift_deg", 0))) * (grid["base_mva"] / line["reactance_pu"])
        period.feed_bus(line["from"], -flow)
        period.feed_bus(line["to"], flow)
        solver.require(flow, -line.get("limit_mw", math.inf), line.get("limit_mw", math.inf))
        low, high = line.get("angle_min_deg", -math.inf), line.get("angle_max_deg", math.inf)
        solver.require(spread, math.radians(low), math.radians(high))
    for bus in buses:
        demand = period.value(bus, "load_mw") + bus.get("shunt_mw", 0)
        solver.require(period.power_at_bus[bus["id"]], demand, demand)
    if "reserve_mw" in grid:
        solver.require(period.reserve_mw, period.value(grid, "reserve_mw"), math.inf)
