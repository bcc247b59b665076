import pickle

import heatwatt
import pandas as pd
import pytest

CASE = """
format = 1
name = "two days"
horizon = { start = "2026-01-05", periods = 4, step_hours = 12 }
power.bus = [{ id = "a", load_mw = 10 }]
market = [{ id = "spot", bus = "a", p_max_mw = 20, cost.p = [20, 200, 20, 20] }]

[[thermal]]
id = "engine"
bus = "a"
p_min_mw = 4
p_max_mw = 10
cost.p = 60
commitment = { start_cost = 100, min_up_h = 24, initial_h = -12 }
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


def engine_on(plan):
    return list(plan.units.query("unit == 'engine'")["on"])


def test_a_run_goes_on_into_the_next_day(path, tmp_path):
    first = heatwatt.solve(heatwatt.read_case(path, periods=2))
    alone = heatwatt.read_case(path, start="2026-01-06", periods=2)
    case = pickle.loads(pickle.dumps(alone.starting_from(first)))
    second = heatwatt.solve(case)
    assert engine_on(first) + engine_on(second) == [False, True, True, False]
    assert second.cost == pytest.approx(12 * (4 * 60 + 16 * 20))
    assert engine_on(heatwatt.solve(alone)) == [False, False]

    first.to_json(tmp_path / "first.json")
    assert alone.starting_from(tmp_path / "first.json") == case != alone
    second.to_json(tmp_path / "second.json")
    again = heatwatt.read_plan(path, tmp_path / "second.json")
    assert again.feasible and heatwatt.solve(again.case).to_dict() == second.to_dict()


def test_a_plan_that_ends_too_early_is_refused(path):
    first = heatwatt.solve(heatwatt.read_case(path, periods=1))
    with pytest.raises(heatwatt.CaseError, match="remedy"):
        heatwatt.read_case(path, start="2026-01-06", periods=2).starting_from(first)


def test_a_renamed_unit_does_not_lose_its_state_unnoticed(path):
    first = heatwatt.solve(heatwatt.read_case(path, periods=2))
    path.write_text(CASE.replace("engine", "motor"))
    with pytest.warns(heatwatt.CaseWarning, match='no state for the unit "motor"'):
        heatwatt.read_case(path, start="2026-01-06", periods=2).starting_from(first)


def test_a_frame_gives_a_commitment_to_some_units(grid):
    tables = grid(20)
    tables["thermal"] = pd.DataFrame(tables["thermal"]).assign(
        **{"p_min_mw": 5, "commitment.start_cost": [None, 9.0]}
    )
    plan = heatwatt.solve(tables)
    assert list(plan.units["on"]) == [True, False]
    assert list(plan.tables["totals"]["running_h"]) == [1, 0]
    assert plan.physics == "steady"


def test_a_boolean_series_gives_an_outage(grid):
    tables = grid(20)
    tables["horizon"] = {}
    tables["thermal"][0]["available"] = pd.Series(
        [True, False], pd.date_range("2026-01-05", periods=2, freq="h")
    )
    assert heatwatt.solve(tables).cost == pytest.approx(20 * 10 + 20 * 50)
