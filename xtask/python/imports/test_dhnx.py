"""Networks that DHNx saves and simulates. An import and a simulation must give its temperatures and flows."""

import random
from pathlib import Path
from typing import Any

import dhnx
import pandas as pd
import pytest
from command import simulated

PERIODS, FORKS = 3, 4
TOLERANCE_K = 1e-6


def save_village(folder: Path, seed: int, zero: float) -> None:
    """A random tree with a consumer at each fork. `zero` is 0 °C in the unit of its temperatures."""
    dice, network = random.Random(seed), dhnx.network.ThermalNetwork()
    network.add("Producer", 0, lat=52.0, lon=9.0)
    for k in range(FORKS):
        network.add("Fork", k, lat=52.0 + dice.uniform(0, 0.004), lon=9.0 + dice.uniform(0, 0.004))
        network.add("Consumer", k, lat=52.0 + dice.uniform(0, 0.004), lon=9.0 + dice.uniform(0, 0.004))
        feed = f"forks-{dice.randrange(k)}" if k else "producers-0"
        for number, (start, end) in enumerate(
            [(feed, f"forks-{k}"), (f"forks-{k}", f"consumers-{k}")], 2 * k
        ):
            sizes = {"length": dice.uniform(80, 500), "diameter": dice.choice([50, 65, 80]), "roughness": 0.1}
            network.add(
                "Pipe",
                number,
                from_node=start,
                to_node=end,
                heat_transfer_coefficient=dice.uniform(0.8, 2),
                **sizes,
            )

    def sequence(columns: list[str], low: float, high: float) -> pd.DataFrame:
        values = {column: [dice.uniform(low, high) for _ in range(PERIODS)] for column in columns}
        return pd.DataFrame(values).rename_axis("snapshot")

    consumers = [str(k) for k in range(FORKS)]
    network.sequences["consumers"]["mass_flow"] = sequence(consumers, 0.4, 1.5)
    network.sequences["consumers"]["delta_temp_drop"] = sequence(consumers, 15, 35)
    network.sequences["producers"]["temp_inlet"] = sequence(["0"], zero + 75, zero + 95)
    network.sequences["environment"]["temp_env"] = sequence(["temp_env"], zero - 5, zero + 12)
    network.to_csv_folder(str(folder))


@pytest.mark.parametrize(("seed", "zero"), [(0, 0.0), (1, 0.0), (2, 273.15)])
def test_a_simulated_village(seed: int, zero: float, tmp_path: Path) -> None:
    save_village(tmp_path / "village", seed, zero)
    theirs: Any = dhnx.simulation.simulate(dhnx.network.ThermalNetwork(str(tmp_path / "village")))
    ours = simulated(tmp_path / "village")
    for name, node in ours["nodes"].items():
        assert node["supply_c"] == pytest.approx(
            list(theirs["nodes-temp_inlet"][name] - zero), abs=TOLERANCE_K
        )
    # Where return water meets, DHNx does not weight the mean by flow, so only consumers' returns compare.
    for name, consumer in ours["consumers"].items():
        assert consumer["return_c"] == pytest.approx(
            list(theirs["nodes-temp_return"][name] - zero), abs=TOLERANCE_K
        )
    flows = sorted(list(theirs["pipes-mass_flow"][ends]) for ends in theirs["pipes-mass_flow"])
    for own, other in zip(sorted(pipe["flow_kg_s"] for pipe in ours["pipes"].values()), flows, strict=True):
        assert own == pytest.approx(other, rel=1e-6)
