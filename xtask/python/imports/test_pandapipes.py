"""Networks that pandapipes solves and saves. Imported and simulated, they must give its results."""

import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandapipes as pp
import pytest
from command import heatwatt, plan, simulated

KELVIN = 273.15
# pandapipes lets the properties of water follow the temperature, and heatwatt does not.
TOLERANCE_K = 0.15
FLOW_SHARE = 0.01


class Town:
    """A random tree of twin pipes. Node k is `supply[k]` and `back[k]`; the plant is at node 0."""

    def __init__(self, seed: int, nodes: int = 7, fluid: Any = "water") -> None:
        self.dice, self.net = random.Random(seed), pp.create_empty_network(fluid=fluid)
        self.supply = [self.junction(f"s{k}") for k in range(nodes)]
        self.back = [self.junction(f"r{k}") for k in range(nodes)]
        self.ground_k = self.dice.uniform(275, 288)
        for k in range(1, nodes):
            self.twin(self.dice.randrange(k), k)

    def junction(self, name: str) -> Any:
        return pp.create_junction(self.net, 6.0, 358.15, name=name)

    def twin(self, a: int, b: int) -> None:
        length_km, bore_mm = self.dice.uniform(0.05, 0.4), self.dice.choice([70.3, 82.5, 107.1])
        wall = {"outer_diameter_mm": bore_mm + 7, "u_w_per_m2k": self.dice.uniform(0.6, 1.5)}
        for side in self.supply, self.back:
            ends = self.dice.sample([side[a], side[b]], 2)
            pp.create_pipe_from_parameters(self.net, *ends, length_km, bore_mm, text_k=self.ground_k, **wall)

    def consumers(self, modes: str = "abcde") -> None:
        for k in range(1, len(self.supply)):
            heat_w, flow = self.dice.uniform(8e4, 1.6e5), self.dice.uniform(0.9, 1.5)
            drop_k, return_k = self.dice.uniform(20, 35), self.dice.uniform(315, 328)
            given = {
                "a": {"qext_w": heat_w, "controlled_mdot_kg_per_s": flow},
                "b": {"qext_w": heat_w, "deltat_k": drop_k},
                "c": {"qext_w": heat_w, "treturn_k": return_k},
                "d": {"controlled_mdot_kg_per_s": flow, "deltat_k": drop_k},
                "e": {"controlled_mdot_kg_per_s": flow, "treturn_k": return_k},
            }[modes[k % len(modes)]]
            pp.create_heat_consumer(self.net, self.supply[k], self.back[k], **given)

    def pump(self, outlet: Any = None, **keys: Any) -> None:
        outlet = self.supply[0] if outlet is None else outlet
        keys = {"t_flow_k": self.dice.uniform(350, 365)} | keys
        pp.create_circ_pump_const_pressure(self.net, self.back[0], outlet, 8.0, 4.0, **keys)

    def solve(self) -> None:
        pp.pipeflow(self.net, mode="bidirectional", friction_model="colebrook", iter=200, use_numba=False)

    def save(self, folder: Path) -> Path:
        pp.to_json(self.net, str(folder / "town.json"))
        return folder / "town.json"

    def assert_agrees(self, state: Any, tolerance_k: float = TOLERANCE_K) -> None:
        theirs = self.net.res_junction.t_k - KELVIN
        for k, junctions in enumerate(zip(self.supply, self.back, strict=True)):
            ours = state["nodes"][f"s{k}"]
            assert [*ours["supply_c"], *ours["return_c"]] == pytest.approx(
                list(theirs[list(junctions)]), abs=tolerance_k
            )
        flows = self.net.res_pipe.mdot_from_kg_per_s.abs()
        for name, pipe in state["pipes"].items():
            flow = flows[int(name.removeprefix("pipe_"))]
            assert abs(pipe["flow_kg_s"][0]) == pytest.approx(flow, abs=FLOW_SHARE * flows.max())


def radial(town: Town) -> None:
    town.consumers()
    town.pump()


def meshed(town: Town) -> None:
    town.twin(0, 6)
    town.twin(2, 5)
    radial(town)


def two_pumps(town: Town) -> None:
    radial(town)
    pp.create_circ_pump_const_mass_flow(town.net, town.back[6], town.supply[6], 8.0, 2.5, 355.0, type="t")


def second_producer(town: Town) -> None:
    radial(town)
    pp.create_heat_consumer(town.net, town.back[6], town.supply[6], -2.4e5, 2.0)


def bypass(town: Town) -> None:
    radial(town)
    pp.create_flow_control(town.net, town.supply[6], town.back[6], 0.4)


def pump_of_type_p(town: Town) -> None:
    town.consumers()
    town.pump(t_flow_k=340.0, type="p")


def heater_after_the_pump(town: Town) -> None:
    town.consumers()
    middle = town.junction("x")
    town.pump(middle, t_flow_k=335.0)
    pp.create_heat_exchanger(town.net, middle, town.supply[0], -6e5, 100.0)
    pp.create_flow_control(town.net, town.supply[6], town.back[6], 0.4)


def negative_flows(town: Town) -> None:
    for k in range(1, 7):
        pp.create_heat_consumer(town.net, town.back[k], town.supply[k], 1e5 + 5e3 * k, -1.1)
    town.pump()


def controlled_exchangers(town: Town) -> None:
    for k in range(1, 7):
        middle = town.junction(f"x{k}")
        pp.create_flow_control(town.net, town.supply[k], middle, 0.8 + 0.1 * k)
        pp.create_heat_exchanger(town.net, middle, town.back[k], 1.2e5, 50.0)
    town.pump()


def closed_valve(town: Town) -> None:
    radial(town)
    for side in town.supply, town.back:
        pp.create_valve(town.net, side[0], side[6], "ju", 80.0, opened=False)


LAYOUTS = [
    radial,
    meshed,
    two_pumps,
    second_producer,
    bypass,
    pump_of_type_p,
    heater_after_the_pump,
    negative_flows,
    controlled_exchangers,
    closed_valve,
]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_solved_network(layout: Callable[[Town], None], seed: int, tmp_path: Path) -> None:
    town = Town(seed)
    layout(town)
    town.solve()
    town.assert_agrees(simulated(town.save(tmp_path)))


@pytest.mark.parametrize("layout", [radial, bypass, pump_of_type_p, controlled_exchangers])
def test_a_network_saved_before_it_was_solved(layout: Callable[[Town], None], tmp_path: Path) -> None:
    town = Town(2)
    layout(town)
    state = simulated(town.save(tmp_path))
    town.solve()
    town.assert_agrees(state)


def test_without_the_settings_file(tmp_path: Path) -> None:
    town = Town(3)
    radial(town)
    town.solve()
    heatwatt(tmp_path, "import", town.save(tmp_path).name)
    # `return_min_c` is rounded down to a tenth of a kelvin.
    town.assert_agrees(plan(tmp_path, "simulate", "town.toml"), TOLERANCE_K + 0.1)


def test_a_fluid_of_constant_properties_agrees_closely(tmp_path: Path) -> None:
    brine = pp.create_constant_fluid("brine", "liquid", density=1030.0, viscosity=1e-3, heat_capacity=3700.0)
    town = Town(4, fluid=brine)
    radial(town)
    town.solve()
    town.assert_agrees(simulated(town.save(tmp_path)), 1e-3)


def test_standard_pipes_with_no_ambient_temperature(tmp_path: Path) -> None:
    town = Town(5, nodes=2)
    town.net.pipe.drop(town.net.pipe.index, inplace=True)
    for side in town.supply, town.back:
        pp.create_pipe(town.net, *side, "ISOPLUS_DRE50_STD", 1.0)
    radial(town)
    state = simulated(town.save(tmp_path))
    town.net.pipe.text_k = float("nan")
    town.solve()
    town.assert_agrees(state)


def test_a_shunt_is_refused(tmp_path: Path) -> None:
    town = Town(6)
    radial(town)
    pp.create_flow_control(town.net, town.back[1], town.supply[1], 0.3, name="mixer")
    assert "mixer sends return water" in heatwatt(tmp_path, "import", town.save(tmp_path).name, code=2)
