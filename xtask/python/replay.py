"""replay.py CASE.toml PLAN.json: replays a plan in pandapipes, and exits 1 if the two disagree.

pandapipes is given what an operator sets: each consumer's flow and load, each valve's opening, the
largest plant's supply temperature and head, and the other plants' flow and heat. It works out the
flows in loops, and every other temperature and pressure. The case must be one self-contained file
in twin layout with hydraulics.
"""

import json
import math
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandapipes

Table = dict[str, Any]

KELVIN = 273.15
STATIC_BAR = 10.0
STILL_KG_S = 1e-6
# Below this Reynolds number pandapipes carries Colebrook's law on, and heatwatt does not.
TURBULENT = 4000.0
LIMITS = {"temperature, K": 0.1, "drop along a pipe, %": 2.0, "drop from the plant, % of the greatest": 2.0}


class Period:
    """One period of a plan as a pandapipes network."""

    def __init__(self, case: Table, plan: Table, period: int) -> None:
        self.case, self.heat, self.plan, self.period = case, case["heat"], plan, period
        self.water = {"density_kg_m3": 983.2, "viscosity_pa_s": 4.67e-4, "roughness_mm": 0.1}
        self.water |= self.heat["hydraulics"]
        fluid = pandapipes.create_constant_fluid(
            "water",
            "liquid",
            density=self.water["density_kg_m3"],
            viscosity=self.water["viscosity_pa_s"],
            heat_capacity=self.heat.get("specific_heat_j_per_kg_k", 4182.0),
        )
        self.net = pandapipes.create_empty_network(fluid=fluid)
        ids = [node["id"] for node in self.heat["node"]]
        self.supply, self.back = (
            dict(zip(ids, pandapipes.create_junctions(self.net, len(ids), STATIC_BAR, 330.0), strict=True))
            for _ in range(2)
        )
        self.pipes = self.moving("pipe")
        self.slack = max(self.heat["plant"], key=lambda plant: self.flow("plant", plant))
        # A still pipe passes pressure on, unless its valve is shut.
        for pipe in self.heat["pipe"]:
            if pipe in self.pipes or not pipe.get("valve"):
                self.add_pipe(pipe)
        self.add_consumers()
        self.add_plants()

    def at(self, series: Any) -> float:
        if isinstance(series, dict):
            return float(self.case["profiles"][series["profile"]][self.period] * series.get("scale", 1.0))
        return float(series[self.period] if isinstance(series, list) else series)

    def planned(self, table: str, name: str, key: str) -> float:
        return float(self.plan[table][name][key][self.period])

    def flow(self, kind: str, item: Table) -> float:
        return self.planned(f"{kind}s", item["id"], "flow_kg_s")

    def moving(self, kind: str) -> list[Table]:
        return [item for item in self.heat[kind] if abs(self.flow(kind, item)) > STILL_KG_S]

    def fall_bar(self, start: str, end: str) -> float:
        return self.planned("nodes", start, "dp_bar") - self.planned("nodes", end, "dp_bar")

    def valve_coefficient(self, pipe: Table) -> float:
        """The loss coefficient that takes the plan's throttling at the plan's flow, on each side."""
        if not pipe.get("valve"):
            return 0.0
        extra_bar = self.fall_bar(pipe["from"], pipe["to"]) / 2 - self.planned(
            "pipes", pipe["id"], "drop_bar"
        )
        mass_flux = self.flow("pipe", pipe) / (math.pi * pipe["diameter_m"] ** 2 / 4)
        return float(abs(extra_bar) * 1e5 * 2 * self.water["density_kg_m3"] / mass_flux**2)

    def add_pipe(self, pipe: Table) -> None:
        start, end = (pipe["from"], pipe["to"])[:: 1 if self.flow("pipe", pipe) > 0 else -1]
        for ends in (self.supply[start], self.supply[end]), (self.back[end], self.back[start]):
            pandapipes.create_pipe_from_parameters(
                self.net,
                *ends,
                length_km=pipe["length_m"] / 1e3,
                inner_diameter_mm=pipe["diameter_m"] * 1e3,
                k_mm=pipe.get("roughness_mm", self.water["roughness_mm"]),
                loss_coefficient=self.valve_coefficient(pipe),
                u_w_per_m2k=pipe["loss_w_per_m_k"] / (math.pi * pipe["diameter_m"]),
                text_k=self.at(self.heat["ambient_c"]) + KELVIN,
            )

    def add_consumers(self) -> None:
        for consumer in self.moving("consumer"):
            ends = self.supply[consumer["node"]], self.back[consumer["node"]]
            load_w = self.at(consumer["load_mw"]) * 1e6
            pandapipes.create_heat_consumer(self.net, *ends, load_w, self.flow("consumer", consumer))

    def add_plants(self) -> None:
        for plant in self.moving("plant"):
            name, ends = plant["id"], (self.back[plant["node"]], self.supply[plant["node"]])
            if plant is self.slack:
                head = self.planned("plants", name, "head_bar")
                supply_k = self.planned("plants", name, "supply_c") + KELVIN
                pandapipes.create_circ_pump_const_pressure(self.net, *ends, STATIC_BAR + head, head, supply_k)
                continue
            units = (
                unit
                for kind in ("chp", "boiler", "heat_pump", "heat_storage")
                for unit in self.case.get(kind, [])
            )
            heat_mw = sum(
                self.planned("units", unit["id"], "h_mw") for unit in units if unit["plant"] == name
            )
            pandapipes.create_heat_consumer(self.net, *ends, -heat_mw * 1e6, self.flow("plant", plant))

    def errors(self) -> list[float]:
        """The greatest difference of each kind in LIMITS."""
        pandapipes.pipeflow(
            self.net,
            mode="sequential",
            friction_model="colebrook",
            iter=200,
            max_iter_colebrook=200,
            tolerance_colebrook=1e-9,
            use_numba=False,
        )
        nodes = {pipe[end] for pipe in self.pipes for end in ("from", "to")}
        kinds = self.temperature_errors(nodes), self.pipe_errors(), self.fall_errors(nodes)
        return [max(abs(error) if math.isfinite(error) else math.inf for error in kind) for kind in kinds]

    def temperature_errors(self, nodes: set[str]) -> Iterator[float]:
        for node in nodes:
            for side, key in (self.supply, "supply_c"), (self.back, "return_c"):
                yield self.net.res_junction.t_k[side[node]] - KELVIN - self.planned("nodes", node, key)

    def their_fall_bar(self, start: str, end: str) -> float:
        bar = self.net.res_junction.p_bar
        return float(
            bar[self.supply[start]] - bar[self.back[start]] - bar[self.supply[end]] + bar[self.back[end]]
        )

    def pipe_errors(self) -> Iterator[float]:
        for pipe in self.pipes:
            reynolds = (
                4
                * abs(self.flow("pipe", pipe))
                / (math.pi * pipe["diameter_m"] * self.water["viscosity_pa_s"])
            )
            if reynolds >= TURBULENT:
                ends = pipe["from"], pipe["to"]
                yield 100 * (self.fall_bar(*ends) / self.their_fall_bar(*ends) - 1)

    def fall_errors(self, nodes: set[str]) -> Iterator[float]:
        theirs = {node: self.their_fall_bar(self.slack["node"], node) for node in nodes}
        greatest = max(map(abs, theirs.values()))
        for node, fall in theirs.items():
            yield 100 * (self.fall_bar(self.slack["node"], node) - fall) / greatest


def main(case_path: str, plan_path: str) -> int:
    case = tomllib.loads(Path(case_path).read_text(encoding="utf-8"))
    plan = json.loads(Path(plan_path).read_text(encoding="utf-8"))
    periods = [Period(case, plan, period).errors() for period in range(case["horizon"]["periods"])]
    worst = dict(zip(LIMITS, map(max, zip(*periods, strict=True)), strict=True))
    print(f"{case['name']}, {plan['method']}, {len(periods)} periods, pandapipes {pandapipes.__version__}")
    for kind, error in worst.items():
        print(f"  {'ok  ' if error <= LIMITS[kind] else 'MISS'} {error:9.2e} of {LIMITS[kind]}  {kind}")
    return int(any(error > LIMITS[kind] for kind, error in worst.items()))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
