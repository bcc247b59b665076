"""Differential pressures, friction and pumps."""

import math

import casadi

from .backend import Expression
from .case import Table
from .cells import DENSITY_KG_M3
from .heat import HeatNetwork

PA_PER_BAR = 1e5
TURBULENT_REYNOLDS = 4000
TWO_OVER_LN_10 = 2 / math.log(10)


def add_pressures(network: HeatNetwork) -> None:
    case, solver = network.case, network.solver
    water = {"density_kg_m3": DENSITY_KG_M3, "viscosity_pa_s": 4.67e-4} | case.heat["hydraulics"]
    nodes = case.items("node")
    lows, highs = ({node["id"]: limit for node in nodes} for limit in (0.0, math.inf))
    for consumer in case.items("consumer"):
        lows[consumer["node"]] = max(lows[consumer["node"]], (water | consumer).get("dp_min_bar", 0))
    for plant in case.items("plant"):
        highs[plant["node"]] = min(highs[plant["node"]], (water | plant).get("head_max_bar", math.inf))
    dp_bar = {
        node["id"]: solver.variable(
            lows[node["id"]], highs[node["id"]], network.guess("nodes", node, "dp_bar")
        )
        for node in nodes
    }
    for stream in network.streams:
        friction_bar = 2 * drop_bar(water | stream.pipe, stream.flow_kg_s)
        throttled_bar = dp_bar[stream.start] - dp_bar[stream.end] - friction_bar
        solver.require(throttled_bar, 0, math.inf if stream.pipe.get("valve") else 0)
    for plant in case.items("plant"):
        if pump := plant.get("pump"):
            mw_per_kg_s_bar = PA_PER_BAR / 1e6 / (water["density_kg_m3"] * pump["efficiency"])
            power = network.plant_flows[plant["id"]] * dp_bar[plant["node"]] * mw_per_kg_s_bar
            network.pump_mw[plant["id"]] = power
            network.period.feed_bus(pump["bus"], -power)


def drop_bar(pipe: Table, flow_kg_s: Expression) -> Expression:
    """Darcy–Weisbach with Colebrook's factor. A parabola of the same slope continues it down to rest."""
    bore_m = pipe["diameter_m"]
    rough = pipe.get("roughness_mm", 0.1) / 1e3 / (3.7 * bore_m)
    area_m2 = math.pi * bore_m**2 / 4
    resistance = pipe["length_m"] / bore_m / (2 * pipe["density_kg_m3"] * area_m2**2) / PA_PER_BAR
    reynolds_per_kg_s = 4 / (math.pi * bore_m * pipe["viscosity_pa_s"])
    onset_kg_s = TURBULENT_REYNOLDS / reynolds_per_kg_s

    fast_kg_s = casadi.fmax(flow_kg_s, onset_kg_s)
    turbulent = resistance * (fast_kg_s / colebrook(rough, fast_kg_s * reynolds_per_kg_s)) ** 2

    root = colebrook(rough, TURBULENT_REYNOLDS)
    exponent = 2 / (1 + TWO_OVER_LN_10 * 2.51 / (rough * TURBULENT_REYNOLDS + 2.51 * root))
    slow = casadi.fmin(flow_kg_s, onset_kg_s) / onset_kg_s
    share_of_onset = slow * (2 - exponent + (exponent - 1) * slow)
    return turbulent + resistance * (onset_kg_s / root) ** 2 * (share_of_onset - 1)


def colebrook(rough: float, reynolds: Expression) -> Expression:
    """1/√f, by one Newton step from Swamee and Jain's formula."""
    root = -TWO_OVER_LN_10 * casadi.log(rough + 5.74 * reynolds**-0.9)
    smooth = 2.51 / reynolds
    inner = rough + smooth * root
    return root - (root + TWO_OVER_LN_10 * casadi.log(inner)) / (1 + TWO_OVER_LN_10 * smooth / inner)
