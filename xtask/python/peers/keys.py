"""What the statement knows of the case format. A case with anything else is refused."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from .case import Case
from .region import is_convex

UNIT = "id available cost co2_t_per_mwh ramp_mw_per_h initial_mw commitment"
GENERATOR = f"{UNIT} bus p_min_mw p_max_mw"
BOILER = f"{UNIT} plant h_min_mw h_max_mw"
FLOW = "flow_min_kg_s flow_max_kg_s flow_nominal_kg_s"
SUPPLY = "supply_min_c supply_max_c"
RETURN = "return_min_c return_max_c"
LIMITS = f"{SUPPLY} {RETURN} temp_min_c temp_max_c"

# By the name of the table. One that is not listed is a series.
KNOWN = {
    "": "format name horizon profiles prices power heat "
    "thermal renewable market chp boiler heat_pump heat_storage",
    "horizon": "periods step_hours start timezone time",
    "prices": "co2_per_t",
    "power": "base_mva bus line reserve_mw",
    "bus": "id load_mw shunt_mw",
    "line": "id from to reactance_pu limit_mw shift_deg angle_min_deg angle_max_deg",
    "heat": f"layout ambient_c specific_heat_j_per_kg_k {LIMITS} reversible hydraulics dynamics "
    "node pipe consumer plant",
    "hydraulics": "density_kg_m3 viscosity_pa_s roughness_mm dp_min_bar head_max_bar",
    "dynamics": "cyclic",
    "node": f"id x y {LIMITS}",
    "pipe": f"id from to length_m loss_w_per_m_k {FLOW} outlet_min_c outlet_max_c reversible "
    "diameter_m roughness_mm valve wall_j_per_m_k",
    "consumer": f"id node load_mw {FLOW} {RETURN} dp_min_bar",
    "plant": f"id node supply_c {FLOW} {SUPPLY} supply_ramp_k_per_h head_max_bar pump",
    "pump": "bus efficiency",
    "thermal": GENERATOR,
    "renewable": GENERATOR,
    "market": GENERATOR,
    "chp": f"{UNIT} bus plant corners limits p_loss_per_k rated_supply_c",
    "boiler": BOILER,
    "heat_pump": f"{BOILER} bus cop source_c carnot_share",
    "heat_storage": "id plant available capacity_mwh initial_mwh min_mwh final_mwh cyclic "
    "charge_max_mw discharge_max_mw loss_per_h",
    "cost": "constant p h pp hh ph piecewise",
    "co2_t_per_mwh": "p h",
    "commitment": "start_cost stop_cost cold_starts min_up_h min_down_h start_mw stop_mw initial_h must_run",
}
SERIES = "profile scale offset"


def refused(case: Case, solver: str) -> list[str]:
    """The names of all in `case` that the statement for `solver` lacks."""
    names = [*unknown(case.tables, ()), *unknown_uses(case)]
    if solver == "scip":
        # With fixed directions or cells, its bound would be one on another problem.
        names += [f"heat.{key}" for key in ("hydraulics", "dynamics") if key in case.heat]
        names += ["heat.pipe.reversible"] * case.has_reversal()
    elif case.has_commitment() and case.heat.get("layout") == "circuit":
        names.append("commitment in circuit layout")
    return sorted(set(names))


def unknown(value: Any, path: tuple[str, ...]) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from unknown(item, path)
    elif isinstance(value, dict) and path != ("profiles",):
        known = KNOWN.get(path[-1] if path else "", SERIES).split()
        for key, inner in value.items():
            yield from unknown(inner, (*path, key)) if key in known else [".".join((*path, key))]


def unknown_uses(case: Case) -> Iterator[str]:
    for table, unit in case.units():
        if not is_convex(unit.get("corners", [])):
            yield "chp.corners that are not convex"
        rules = unit.get("commitment", {})
        if "cold_starts" in rules:
            warm = max(case.value(rules, "start_cost", period) for period in range(case.periods))
            if any(a > b for a, b in pairwise([warm, *(cost for _, cost in rules["cold_starts"])])):
                yield f"{table}.commitment.cold_starts that are cheaper than warmer starts"
