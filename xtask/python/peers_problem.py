"""The planning problem under quantity regulation with exact losses, stated for a general solver.

It shares nothing with heatwatt's model, and is written as a practised modeller would write it: mass
flows and node temperatures are the only heat variables, angles the only grid variables, and balances
that follow from the others are left out.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

Table = dict[str, Any]
Expression = Any

UNIT_TABLES = ("thermal", "renewable", "market", "chp", "boiler", "heat_pump", "heat_storage")


class Backend(Protocol):
    """What the statement needs of a solver."""

    def variable(self, low: float, high: float, guess: float | None = None) -> Expression: ...

    def require(self, expression: Expression, low: float, high: float) -> None: ...

    def pay(self, cost: Expression) -> None: ...

    def surviving_flow(self, flow: Expression, decay_kg_s: float) -> Expression:
        """m·exp(−k/m), the flow that would deliver a pipe's heat without cooling."""


def unsupported(case: Table) -> list[str]:
    """The features of a case that this statement leaves out."""
    heat, prices = case.get("heat", {}), case.get("prices", {})
    features = {
        "batteries": "battery" in case,
        "hydraulics": "hydraulics" in heat,
        "reversible pipes": any(p.get("reversible", heat.get("reversible")) for p in heat.get("pipe", [])),
        "unserved demand": any(key.startswith("unserved") for key in prices),
    }
    return [name for name, used in features.items() if used]


def blocks(case: Table) -> list[range]:
    """Single periods, or the whole horizon if a store or a ramp ties it together."""
    periods = case["horizon"]["periods"]
    units = [unit for table in UNIT_TABLES for unit in case.get(table, [])]
    if any("capacity_mwh" in unit or "ramp_mw_per_h" in unit for unit in units):
        return [range(periods)]
    return [range(period, period + 1) for period in range(periods)]


def state(case: Table, periods: range, solver: Backend) -> None:
    """Gives `solver` the problem over `periods`."""
    carried: Table = {}
    for index in periods:
        period = Period(case, index, solver, carried)
        for table in UNIT_TABLES:
            for unit in case.get(table, []):
                period.add_unit(table, unit)
        if "power" in case:
            period.add_grid(case["power"])
        if "heat" in case:
            HeatNetwork(period, case["heat"]).add()


class Period:
    """The units and the grid in one period. `carried` holds levels and outputs from the one before."""

    def __init__(self, case: Table, index: int, solver: Backend, carried: Table) -> None:
        self.case, self.index, self.solver, self.carried = case, index, solver, carried
        self.hours = case["horizon"]["step_hours"]
        self.power_at_bus: Table = defaultdict(float)
        self.heat_at_plant: Table = defaultdict(float)

    def value(self, table: Table, key: str) -> float:
        series = table.get(key, 0.0)
        if isinstance(series, dict):
            return float(self.case["profiles"][series["profile"]][self.index] * series.get("scale", 1))
        return float(series[self.index] if isinstance(series, list) else series)

    def add_unit(self, table: str, unit: Table) -> None:
        power: Expression = 0.0
        heat: Expression = 0.0
        if table == "chp":
            power, heat = self.chp(unit)
        elif table == "heat_storage":
            heat = self.tank(unit)
        elif "h_max_mw" in unit:
            heat = self.solver.variable(self.value(unit, "h_min_mw"), self.value(unit, "h_max_mw"))
            if table == "heat_pump":
                power = heat * (-1 / self.value(unit, "cop"))
        else:
            power = self.solver.variable(self.value(unit, "p_min_mw"), self.value(unit, "p_max_mw"))
        if "bus" in unit:
            self.power_at_bus[unit["bus"]] = self.power_at_bus[unit["bus"]] + power
        if "plant" in unit:
            self.heat_at_plant[unit["plant"]] = self.heat_at_plant[unit["plant"]] + heat
        if "ramp_mw_per_h" in unit:
            self.ramp(unit, heat if "h_max_mw" in unit else power)
        self.solver.pay(self.hours * self.cost(unit, power, heat))

    def chp(self, unit: Table) -> tuple[Expression, Expression]:
        """A point of the region: within its limits, or a weighted mean of its corners."""
        if "limits" in unit:
            power, heat = (self.solver.variable(-math.inf, math.inf) for _ in range(2))
            for on_power, on_heat, most in unit["limits"]:
                self.solver.require(on_power * power + on_heat * heat, -math.inf, most)
            return power, heat
        corners = unit["corners"]
        weights = [self.solver.variable(0, 1, 1 / len(corners)) for _ in corners]
        self.solver.require(sum(weights), 1, 1)
        outputs = []
        for values in zip(*corners, strict=True):
            outputs.append(self.solver.variable(min(values), max(values)))
            self.solver.require(sum(w * v for w, v in zip(weights, values, strict=True)) - outputs[-1], 0, 0)
        return outputs[0], outputs[1]

    def tank(self, unit: Table) -> Expression:
        is_last = self.index + 1 == self.case["horizon"]["periods"]
        heat = self.solver.variable(-unit["charge_max_mw"], unit["discharge_max_mw"])
        level = self.solver.variable(unit["initial_mwh"] if is_last else 0, unit["capacity_mwh"])
        before = self.carried.get(unit["id"], unit["initial_mwh"])
        kept = (1 - unit.get("loss_per_h", 0)) ** self.hours
        self.solver.require(level - kept * before + self.hours * heat, 0, 0)
        self.carried[unit["id"]] = level
        return heat

    def ramp(self, unit: Table, output: Expression) -> None:
        before = self.carried.get(unit["id"], unit.get("initial_mw"))
        if before is not None:
            most = unit["ramp_mw_per_h"] * self.hours
            self.solver.require(output - before, -most, most)
        self.carried[unit["id"]] = output

    def cost(self, unit: Table, power: Expression, heat: Expression) -> Expression:
        cost, emitted = unit.get("cost", {}), unit.get("co2_t_per_mwh", {})
        co2_price = self.value(self.case.get("prices", {}), "co2_per_t")
        terms = {"p": power, "h": heat, "pp": power * power, "hh": heat * heat, "ph": power * heat}
        total = self.value(cost, "constant")
        for key, term in terms.items():
            if factor := self.value(cost, key) + co2_price * self.value(emitted, key):
                total = total + factor * term
        if "piecewise" in cost:
            above = self.solver.variable(-math.inf, math.inf)
            for (p0, c0), (p1, c1) in pairwise(cost["piecewise"]):
                self.solver.require(above - (c1 - c0) / (p1 - p0) * (power - p0), c0, math.inf)
            total = total + above
        return total

    def add_grid(self, grid: Table) -> None:
        buses, lines = grid.get("bus", []), grid.get("line", [])
        references = first_of_each_island([bus["id"] for bus in buses], lines)
        angles = {
            bus["id"]: 0.0 if bus["id"] in references else self.solver.variable(-math.inf, math.inf)
            for bus in buses
        }
        for line in lines:
            spread = angles[line["from"]] - angles[line["to"]]
            flow = (spread - math.radians(line.get("shift_deg", 0))) * (
                grid["base_mva"] / line["reactance_pu"]
            )
            self.power_at_bus[line["from"]] = self.power_at_bus[line["from"]] - flow
            self.power_at_bus[line["to"]] = self.power_at_bus[line["to"]] + flow
            self.solver.require(flow, -line.get("limit_mw", math.inf), line.get("limit_mw", math.inf))
            low, high = line.get("angle_min_deg", -math.inf), line.get("angle_max_deg", math.inf)
            self.solver.require(spread, math.radians(low), math.radians(high))
        for bus in buses:
            demand = self.value(bus, "load_mw") + bus.get("shunt_mw", 0)
            self.solver.require(self.power_at_bus[bus["id"]], demand, demand)


def first_of_each_island(ids: list[str], links: list[Table]) -> set[str]:
    neighbours = defaultdict(list)
    for link in links:
        neighbours[link["from"]].append(link["to"])
        neighbours[link["to"]].append(link["from"])
    firsts, unseen = set(), set(ids)
    for first in ids:
        if first in unseen:
            firsts.add(first)
            frontier = [first]
            while frontier:
                if (node := frontier.pop()) in unseen:
                    unseen.remove(node)
                    frontier += neighbours[node]
    return firsts


@dataclass
class Junction:
    """A place where water mixes. Temperatures are above ambient, and heat is over the specific heat."""

    excess_k: Expression
    surplus_kg_k_s: Expression = 0.0
    surplus_kg_s: Expression = 0.0


class HeatNetwork:
    """The heat network in one period."""

    def __init__(self, period: Period, heat: Table) -> None:
        self.period, self.heat, self.solver = period, heat, period.solver
        self.ambient_c = period.value(heat, "ambient_c")
        self.specific_heat = heat["specific_heat_j_per_kg_k"]
        self.junctions: list[Junction] = []

    def add(self) -> None:
        nodes = self.twin() if self.heat["layout"] == "twin" else self.circuit()
        implied = first_of_each_island(list(nodes), self.heat.get("pipe", []))
        for name, junction in nodes.items():
            if self.heat["layout"] == "twin" or name not in implied:
                self.solver.require(junction.surplus_kg_s, 0, 0)
        for junction in self.junctions:
            # In MW, the unit of every other balance.
            self.solver.require(junction.surplus_kg_k_s * (self.specific_heat / 1e6), 0, 0)

    def circuit(self) -> dict[str, Junction]:
        plants = {plant["node"]: plant for plant in self.heat.get("plant", [])}
        nodes = {
            node["id"]: self.source(plants[node["id"]]) if node["id"] in plants else self.mixer(node, "temp")
            for node in self.heat["node"]
        }
        for pipe in self.heat.get("pipe", []):
            flow, surviving = self.pipe(pipe)
            self.carry(nodes[pipe["from"]], nodes[pipe["to"]], flow, surviving)
            delivered = surviving * nodes[pipe["from"]].excess_k
            if "outlet_min_c" in pipe:
                self.solver.require(delivered - flow * (pipe["outlet_min_c"] - self.ambient_c), 0, math.inf)
            if "outlet_max_c" in pipe:
                self.solver.require(delivered - flow * (pipe["outlet_max_c"] - self.ambient_c), -math.inf, 0)
        for consumer in self.heat.get("consumer", []):
            self.warm(nodes[consumer["node"]], -self.period.value(consumer, "load_mw"))
        return nodes

    def twin(self) -> dict[str, Junction]:
        """Returns the supply side, whose mass balances imply those of the return side."""
        hot = {node["id"]: self.mixer(node, "supply") for node in self.heat["node"]}
        cold = {node["id"]: self.mixer(node, "return") for node in self.heat["node"]}
        for pipe in self.heat.get("pipe", []):
            flow, surviving = self.pipe(pipe)
            self.carry(hot[pipe["from"]], hot[pipe["to"]], flow, surviving)
            self.carry(cold[pipe["to"]], cold[pipe["from"]], flow, surviving)
        for consumer in self.heat.get("consumer", []):
            outlet = self.mixer(consumer, "return")
            self.warm(outlet, -self.period.value(consumer, "load_mw"))
            self.bridge(hot[consumer["node"]], outlet, cold[consumer["node"]], self.flow(consumer))
        for plant in self.heat.get("plant", []):
            self.bridge(cold[plant["node"]], self.source(plant), hot[plant["node"]], self.flow(plant))
        return hot

    def mixer(self, item: Table, side: str) -> Junction:
        keys = (f"{side}_min_c", f"{side}_max_c")
        low, high = ((item if key in item else self.heat)[key] - self.ambient_c for key in keys)
        self.junctions.append(Junction(self.solver.variable(low, high)))
        return self.junctions[-1]

    def source(self, plant: Table) -> Junction:
        self.junctions.append(Junction(self.period.value(plant, "supply_c") - self.ambient_c))
        self.warm(self.junctions[-1], self.period.heat_at_plant[plant["id"]])
        return self.junctions[-1]

    def flow(self, item: Table) -> Expression:
        low, high = item.get("flow_min_kg_s", 0.0), item["flow_max_kg_s"]
        return self.solver.variable(low, high, item.get("flow_nominal_kg_s"))

    def pipe(self, pipe: Table) -> tuple[Expression, Expression]:
        flow = self.flow(pipe)
        decay_kg_s = pipe["loss_w_per_m_k"] * pipe["length_m"] / self.specific_heat
        return flow, self.solver.surviving_flow(flow, decay_kg_s) if decay_kg_s else flow

    def warm(self, junction: Junction, heat_mw: Expression) -> None:
        junction.surplus_kg_k_s = junction.surplus_kg_k_s + heat_mw * (1e6 / self.specific_heat)

    def bridge(self, inlet: Junction, middle: Junction, outlet: Junction, flow: Expression) -> None:
        self.carry(inlet, middle, flow, flow)
        self.carry(middle, outlet, flow, flow)

    @staticmethod
    def carry(start: Junction, end: Junction, flow: Expression, surviving: Expression) -> None:
        start.surplus_kg_s = start.surplus_kg_s - flow
        end.surplus_kg_s = end.surplus_kg_s + flow
        start.surplus_kg_k_s = start.surplus_kg_k_s - flow * start.excess_k
        end.surplus_kg_k_s = end.surplus_kg_k_s + surviving * start.excess_k
