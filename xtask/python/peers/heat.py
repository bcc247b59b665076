"""The heat network in one period, with exact losses and each pipe's direction given."""

import math
from dataclasses import dataclass

from .backend import Expression, first_guess
from .case import Table, islands
from .cells import cell_count, water_kg
from .period import Period

STILL_KG_S = 1e-7
# A shut plant's units sit at their limits, and an interior-point method needs room beside those.
SHUT_PLANT_MW = 1e-8


@dataclass
class Junction:
    """A place where water mixes. Temperatures are above ambient, and heat is over the specific heat."""

    excess_k: Expression
    guess_c: float
    surplus_kg_k_s: Expression = 0.0
    surplus_kg_s: Expression = 0.0
    water_kg: float = 0.0


@dataclass
class Stream:
    """A twin pipe, from the node at which its supply water enters."""

    pipe: Table
    start: str
    end: str
    is_shut: bool
    flow_kg_s: Expression
    lost_kg_k_s: Expression
    """What its supply and return take in and do not deliver."""


class HeatNetwork:
    """`simulated` is a plan that gives reversible pipes their directions, and the solver its guesses."""

    def __init__(self, period: Period, simulated: Table) -> None:
        self.period, self.case, self.solver, self.simulated = period, period.case, period.solver, simulated
        self.ambient_c = period.value(self.case.heat, "ambient_c")
        self.specific_heat = self.case.heat["specific_heat_j_per_kg_k"]
        self.is_twin = self.case.heat["layout"] == "twin"
        self.junctions: list[Junction] = []
        self.sources: dict[str, Junction] = {}
        self.hot: dict[str, Junction] = {}
        self.cold: dict[str, Junction] = {}
        self.streams: list[Stream] = []
        self.plant_flows: Table = {}
        self.pump_mw: Table = {}
        self.shut_plants: set[str] = set()
        if self.is_twin:
            self.twin()
        else:
            self.circuit()

    def balance(self) -> None:
        """States the balances, once the units have added their heat."""
        for plant, source in self.sources.items():
            if plant in self.shut_plants:
                self.solver.require(self.period.heat_at_plant[plant], -SHUT_PLANT_MW, SHUT_PLANT_MW)
            else:
                self.warm(source, self.period.heat_at_plant[plant])
        # In twin layout, the mass balances of the supply side imply those of the return side.
        firsts = islands(self.case.items("node"), self.case.items("pipe"))
        for name, junction in self.hot.items():
            if self.is_twin or firsts[name] != name:
                self.solver.require(junction.surplus_kg_s, 0, 0)
        for junction in self.junctions:
            # In MW, the unit of every other balance.
            self.solver.require(junction.surplus_kg_k_s * (self.specific_heat / 1e6), 0, 0)

    def guess(self, table: str, item: Table, key: str) -> float | None:
        return float(self.simulated[table][item["id"]][key][self.period.index]) if self.simulated else None

    def circuit(self) -> None:
        plants = {plant["node"]: plant for plant in self.case.items("plant")}
        for node in self.case.items("node"):
            plant, limits = plants.get(node["id"]), self.period.limits_c(node, "temp")
            self.hot[node["id"]] = self.source(plant, limits) if plant else self.junction(*limits)
        for pipe in self.case.items("pipe"):
            flow = self.flow("pipes", pipe)
            delivered = self.pipe(pipe, self.hot[pipe["from"]], self.hot[pipe["to"]], flow)
            if "outlet_min_c" in pipe:
                self.solver.require(delivered - flow * (pipe["outlet_min_c"] - self.ambient_c), 0, math.inf)
            if "outlet_max_c" in pipe:
                self.solver.require(delivered - flow * (pipe["outlet_max_c"] - self.ambient_c), -math.inf, 0)
        for consumer in self.case.items("consumer"):
            self.warm(self.hot[consumer["node"]], -self.period.value(consumer, "load_mw"))

    def twin(self) -> None:
        hot, cold = self.hot, self.cold
        reached = {consumer["node"] for consumer in self.case.items("consumer")}
        for side, junctions in (("supply", hot), ("return", cold)):
            junctions |= {node["id"]: self.mixer("nodes", node, side) for node in self.case.items("node")}
        for pipe in self.case.items("pipe"):
            direction = self.direction(pipe)
            start, end = (pipe["to"], pipe["from"]) if direction < 0 else (pipe["from"], pipe["to"])
            flow = self.flow("pipes", pipe) if direction else self.no_flow()
            reached |= {start, end} if direction else set()
            delivered = self.pipe(pipe, hot[start], hot[end], flow)
            delivered = delivered + self.pipe(pipe, cold[end], cold[start], flow)
            lost = flow * (hot[start].excess_k + cold[end].excess_k) - delivered
            self.streams.append(Stream(pipe, start, end, not direction, flow, lost))
        for consumer in self.case.items("consumer"):
            outlet, node = self.mixer("consumers", consumer, "return"), consumer["node"]
            self.warm(outlet, -self.period.value(consumer, "load_mw"))
            self.bridge(hot[node], outlet, cold[node], self.flow("consumers", consumer))
        for plant in self.case.items("plant"):
            source = self.source(plant, self.period.limits_c(plant, "supply"))
            is_shut = plant["node"] not in reached and not plant.get("flow_min_kg_s")
            self.shut_plants |= {plant["id"]} if is_shut else set()
            flow = self.plant_flows[plant["id"]] = self.no_flow() if is_shut else self.flow("plants", plant)
            self.bridge(cold[plant["node"]], source, hot[plant["node"]], flow)

    def direction(self, pipe: Table) -> int:
        """1 as drawn, −1 against that, and 0 if the pipe is shut."""
        if not (self.simulated and self.case.reversible(pipe)):
            return 1
        flows = self.simulated["pipes"][pipe["id"]]["flow_kg_s"]
        # Cells lie in one order, so with dynamics a pipe keeps the direction in which it carries more.
        flow = sum(flows) if "dynamics" in self.case.heat else flows[self.period.index]
        if abs(flow) < STILL_KG_S and not pipe.get("flow_min_kg_s"):
            return 0
        return -1 if flow < 0 else 1

    def no_flow(self) -> Expression:
        """Keeps the variable's place, so that a plan with other pipes shut can serve as a start."""
        self.solver.variable(0, 0)
        return 0.0

    def junction(self, low_c: float, high_c: float, guess_c: float | None = None) -> Junction:
        guess_c = first_guess(low_c, high_c, guess_c)
        excess_k = self.solver.variable(*(value - self.ambient_c for value in (low_c, high_c, guess_c)))
        self.junctions.append(Junction(excess_k, guess_c))
        return self.junctions[-1]

    def mixer(self, table: str, item: Table, side: str) -> Junction:
        return self.junction(*self.period.limits_c(item, side), self.guess(table, item, f"{side}_c"))

    def source(self, plant: Table, limits_c: tuple[float, float]) -> Junction:
        if self.case.free_supply:
            self.junction(*limits_c)
        else:
            supply_c = self.period.value(plant, "supply_c")
            self.junctions.append(Junction(supply_c - self.ambient_c, supply_c))
        source = self.sources[plant["id"]] = self.junctions[-1]
        self.period.supply_c[plant["id"]] = source.excess_k + self.ambient_c
        return source

    def flow(self, table: str, item: Table) -> Expression:
        simulated = self.guess(table, item, "flow_kg_s")
        guess = item.get("flow_nominal_kg_s") if simulated is None else abs(simulated)
        return self.solver.variable(item.get("flow_min_kg_s", 0.0), item["flow_max_kg_s"], guess)

    def pipe(self, pipe: Table, start: Junction, end: Junction, flow: Expression) -> Expression:
        """Carries the water through the pipe's cells, if it has any, and returns the heat that arrives."""
        cells = cell_count(self.case, pipe)
        decay_kg_s = pipe["loss_w_per_m_k"] * pipe["length_m"] / self.specific_heat / max(cells, 1)
        surviving = self.solver.surviving_flow(flow, decay_kg_s) if decay_kg_s else flow
        if not cells:
            return carry(start, end, flow, surviving)
        cell_kg = water_kg(self.case, pipe) / cells
        for _ in range(cells - 1 if self.is_twin else cells):
            cell = self.junction(-math.inf, math.inf, start.guess_c)
            cell.water_kg = cell_kg
            carry(start, cell, flow, surviving)
            start = cell
        if not self.is_twin:
            return carry(start, end, flow, flow)
        # A twin node holds no load and no plant, so it can be the last cell itself.
        end.water_kg += cell_kg
        return carry(start, end, flow, surviving)

    def warm(self, junction: Junction, heat_mw: Expression) -> None:
        junction.surplus_kg_k_s = junction.surplus_kg_k_s + heat_mw * (1e6 / self.specific_heat)

    @staticmethod
    def bridge(inlet: Junction, middle: Junction, outlet: Junction, flow: Expression) -> None:
        carry(inlet, middle, flow, flow)
        carry(middle, outlet, flow, flow)


def carry(start: Junction, end: Junction, flow: Expression, surviving: Expression) -> Expression:
    delivered = surviving * start.excess_k
    start.surplus_kg_s = start.surplus_kg_s - flow
    end.surplus_kg_s = end.surplus_kg_s + flow
    start.surplus_kg_k_s = start.surplus_kg_k_s - flow * start.excess_k
    end.surplus_kg_k_s = end.surplus_kg_k_s + delivered
    return delivered
