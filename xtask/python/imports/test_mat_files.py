"""MATPOWER cases in MAT-files that SciPy writes, against a cost worked out by hand."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
from command import heatwatt, plan
from scipy.io import savemat
from scipy.sparse import csc_matrix


def two_buses() -> dict[str, Any]:
    """3° across 1,000 MW per radian let 52.36 MW through at 12. The rest of the 80 MW costs 45."""
    return {
        "baseMVA": 100,
        "bus": np.array([[1, 3, 0, *[0] * 10], [2, 1, 80, *[0] * 10]], dtype=np.int16),
        "gen": np.array([[bus, 0, 0, np.inf, -np.inf, 1, 100, 1, 150, 0] for bus in (1, 2)]),
        "branch": np.array([[1, 2, 0.01, 0.1, 0, 0, 0, 0, 0, 0, 1, -3, 3]]),
        "gencost": np.array([[2, 0, 0, 2, 12.0, 0], [2, 0, 0, 2, 45.0, 0]]),
    }


@pytest.mark.parametrize("is_compressed", [False, True])
def test_a_struct(is_compressed: bool, tmp_path: Path) -> None:
    extras = {"version": "2", "bus_name": np.array(["north", "south"], dtype=object), "order": {"state": "e"}}
    savemat(
        tmp_path / "grid.mat", {"notes": "mine", "mpc": two_buses() | extras}, do_compression=is_compressed
    )
    cheap_mw = 1000 * np.radians(3)
    cost = pytest.approx(12 * cheap_mw + 45 * (80 - cheap_mw))
    assert plan(tmp_path, "solve", "grid.mat")["cost"] == cost
    heatwatt(tmp_path, "import", "grid.mat")
    assert plan(tmp_path, "solve", "grid.toml")["cost"] == cost


def test_separate_matrices_are_version_1_without_angle_limits(tmp_path: Path) -> None:
    savemat(tmp_path / "grid.mat", two_buses())
    assert plan(tmp_path, "solve", "grid.mat")["cost"] == pytest.approx(12 * 80)


def test_what_cannot_be_read_is_refused(tmp_path: Path) -> None:
    savemat(tmp_path / "own.mat", {"mpc": two_buses() | {"A": csc_matrix(np.ones((1, 4)))}})
    assert "user-defined constraints" in heatwatt(tmp_path, "solve", "own.mat", code=2)
    savemat(tmp_path / "old.mat", two_buses(), format="4")
    assert "savecase" in heatwatt(tmp_path, "solve", "old.mat", code=2)
