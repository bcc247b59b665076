import copy
import pickle

import heatwatt
import numpy as np
import pandas as pd
import pytest


@pytest.mark.parametrize("name", heatwatt.examples())
def test_a_case_survives_dicts_files_and_pickles(name, tmp_path):
    case = heatwatt.example(name)
    case.to_toml(tmp_path / "case.toml")
    assert heatwatt.read_case(tmp_path / "case.toml") == case
    assert heatwatt.Case(case.to_dict()) == case
    assert pickle.loads(pickle.dumps(case)) == copy.deepcopy(case) == case


def test_dataframes_and_arrays_are_tables_and_series(grid):
    tables = grid(np.array([50, 20]))
    tables["horizon"] = {"periods": np.int64(2)}
    tables["thermal"] = pd.DataFrame(
        {"bus": ["a", "b"], "p_max_mw": 100, "cost.p": [10, 50], "cost.constant": [np.nan, 7]},
        index=["cheap", "dear"],
    )
    assert heatwatt.solve(tables).cost == pytest.approx(1300 + 200 + 2 * 7)


def test_a_dataframe_of_profiles_gives_the_horizon_and_its_stamps(grid):
    tables = grid({"profile": "load", "scale": 10})
    del tables["horizon"]
    tables["profiles"] = pd.DataFrame({"load": [5, 2]}, pd.date_range("2025-01-06", periods=2, freq="h"))
    plan = heatwatt.solve(tables)
    assert plan.cost == pytest.approx(1500)
    assert pd.to_datetime(plan.buses["time"]).max() == pd.Timestamp("2025-01-06 01:00")


def test_ids_may_be_numbers():
    tables = {
        "horizon": {"periods": 1},
        "power": {"bus": pd.DataFrame({"id": [7], "load_mw": [2.0]})},
        "thermal": pd.DataFrame({"id": [1], "bus": [7], "p_max_mw": [5.0], "cost.p": [3.0]}),
    }
    assert heatwatt.solve(tables).cost == pytest.approx(6)


@pytest.mark.parametrize("load", [np.nan, np.inf, pd.Series([np.nan]), pd.Series([None], dtype="Float64")])
def test_a_gap_in_a_series_is_an_error_that_names_its_place(grid, load):
    with pytest.raises(heatwatt.CaseError, match=r'"b".*load_mw'):
        heatwatt.Case(grid(load))


def test_an_error_lists_its_faults_even_after_pickling(grid):
    tables = grid()
    tables["power"]["line"][0].update(to="c", reactance_pu=0)
    with pytest.raises(ValueError, match="remedy") as raised:
        heatwatt.Case(tables)
    faults = pickle.loads(pickle.dumps(raised.value)).faults
    assert {("power.line", "ab", "to"), ("power.line", "ab", "reactance_pu")} <= {
        (fault.table, fault.id, fault.key) for fault in faults
    }


def test_a_likely_slip_is_a_warning_at_the_callers_line():
    tables = heatwatt.example("barry-island-day").to_dict()
    tables["heat"]["supply_max_c"] += 273.15
    with pytest.warns(heatwatt.CaseWarning) as caught:
        heatwatt.Case(tables)
    assert caught[0].filename == __file__


def test_what_is_no_case_is_a_case_error(grid):
    with pytest.raises(heatwatt.CaseError, match="bus6-node8"):
        heatwatt.example("bus6")
    with pytest.raises(heatwatt.CaseError, match=r"absent\.toml"):
        heatwatt.read_case("absent.toml")
    with pytest.raises(heatwatt.CaseError, match="complex"):
        heatwatt.Case(grid(1j))
