"""How a pipe is cut into well-mixed cells, which approximate plug flow and smear its fronts."""

import math

from .case import Case, Table

DENSITY_KG_M3 = 983.2
MOST_CELLS = 40
# Of the greatest flow, for a pipe with no nominal one.
TYPICAL_SHARE = 0.3


def water_kg(case: Case, pipe: Table) -> float:
    density = case.heat.get("hydraulics", {}).get("density_kg_m3", DENSITY_KG_M3)
    wall_kg_m = pipe.get("wall_j_per_m_k", 0) / case.heat["specific_heat_j_per_kg_k"]
    return float(pipe["length_m"] * (density * math.pi * pipe["diameter_m"] ** 2 / 4 + wall_kg_m))


def cell_count(case: Case, pipe: Table) -> int:
    """One for each period of travel. More slow IPOPT severalfold, and the time step smears fronts anyway."""
    if "dynamics" not in case.heat:
        return 0
    typical_kg_s = pipe.get("flow_nominal_kg_s") or TYPICAL_SHARE * pipe["flow_max_kg_s"]
    periods = water_kg(case, pipe) / (typical_kg_s * 3600 * case.hours) if typical_kg_s else 0
    return min(max(round(periods), 1), MOST_CELLS)
