import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import heatwatt
import pandas as pd
import pytest
from distributed import Client, LocalCluster


def scenario(heat_scale):
    tables = heatwatt.example("bus6-node8").to_dict()
    tables["profiles"]["heat"] = [heat_scale * share for share in tables["profiles"]["heat"]]
    return tables


def test_fifty_scenarios_on_dask_equal_those_on_threads():
    cases = {f"heat {60 + step} %": heatwatt.Case(scenario(0.6 + step / 100)) for step in range(48)}
    cases |= {"too cold": scenario(5), "no file": "absent.toml"}
    on_threads = heatwatt.sweep(cases)
    cluster = LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        on_dask = heatwatt.sweep(cases, executor=client.get_executor())
    assert on_dask.plans == on_threads.plans
    pd.testing.assert_frame_equal(on_dask.table, on_threads.table, check_exact=True)
    assert [type(error) for error in on_dask.errors.values()] == [
        heatwatt.InfeasibleError,
        heatwatt.CaseError,
    ]
    assert on_dask.table["feasible"].sum() == 48
    assert on_dask.table["cost"]["heat 100 %"] == pytest.approx(58459.4544, rel=1e-6)


def test_a_failing_scenario_loses_no_other_on_processes(grid):
    unpicklable = grid(lambda: 50)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        study = heatwatt.sweep([grid(20), grid(150), unpicklable, grid(50)], processes, method="local")
    assert {key: plan.cost for key, plan in study.plans.items()} == pytest.approx({0: 200, 3: 1300})
    assert list(study.errors) == [1, 2]


def test_tuples_as_keys_make_a_multiindex(grid):
    study = heatwatt.sweep({("winter", 2030): grid(50), ("summer", 2030): grid(20)})
    assert study.table["cost"].unstack()[2030].to_dict() == pytest.approx({"summer": 200, "winter": 1300})


def test_a_mistake_in_the_call_is_raised_once():
    with pytest.raises(heatwatt.OptionsError):
        heatwatt.sweep(["bus6-node8"], method="fastest")
    with pytest.raises(TypeError):
        heatwatt.sweep("bus6-node8")
    assert heatwatt.sweep([]).table.empty
