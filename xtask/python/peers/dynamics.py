"""What ties the heat network's periods together: the heat in its cells, and the ramps of its plants."""

import math
from itertools import pairwise

from .backend import Expression
from .heat import HeatNetwork


def tie(networks: list[HeatNetwork]) -> None:
    first, last = networks[0], networks[-1]
    dynamics = first.case.heat.get("dynamics")
    cyclic = bool(dynamics and dynamics.get("cyclic"))
    # Otherwise nothing comes before the first period, which leaves it a steady state.
    for before, now in pairwise([last, *networks] if cyclic else networks):
        limit_ramps(before, now)
        store_heat(before, now)
    if dynamics is not None and not cyclic:
        first.solver.require(stored_mwh(last) - stored_mwh(first), 0, math.inf)


def limit_ramps(before: HeatNetwork, now: HeatNetwork) -> None:
    for plant in now.case.items("plant"):
        most = plant.get("supply_ramp_k_per_h", math.inf) * now.case.hours
        now.solver.require(
            now.period.supply_c[plant["id"]] - before.period.supply_c[plant["id"]], -most, most
        )


def store_heat(before: HeatNetwork, now: HeatNetwork) -> None:
    """An implicit Euler step for each cell."""
    seconds = 3600 * now.case.hours
    for old, new in zip(before.junctions, now.junctions, strict=True):
        if new.water_kg:
            rise_k = new.excess_k - old.excess_k + (now.ambient_c - before.ambient_c)
            new.surplus_kg_k_s = new.surplus_kg_k_s - new.water_kg / seconds * rise_k


def stored_mwh(network: HeatNetwork) -> Expression:
    kg_k = sum(cell.water_kg * (cell.excess_k + network.ambient_c) for cell in network.junctions)
    return kg_k * (network.specific_heat / 3.6e9)
