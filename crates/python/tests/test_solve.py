import html
import pickle
import subprocess
import sys

import heatwatt
import pandas as pd
import pytest


@pytest.fixture(scope="module")
def plan():
    return heatwatt.solve("bus6-node8")


def test_the_default_plan_is_certified_at_ipopts_cost(plan):
    assert plan.feasible and plan.method == "certified"
    assert plan.cost == pytest.approx(58459.4544, rel=1e-6)
    assert plan.gap == pytest.approx((plan.cost - plan.lower_bound) / plan.cost)


def test_tables_hold_the_hand_solved_dispatch_and_prices(grid):
    plan = heatwatt.solve(grid())
    assert list(plan.units["p_mw"]) == pytest.approx([30, 20], rel=1e-6)
    assert list(plan.buses["price_per_mwh"]) == pytest.approx([10, 50], rel=1e-5)
    assert plan.pipes.empty


def test_options_reach_the_planner():
    relaxed = heatwatt.solve("bus6-node8", method="mccormick", gap=None, threads=1)
    assert relaxed.cost == pytest.approx(58448.9163, rel=1e-6)
    assert not relaxed.feasible and relaxed.gap is None
    tightened = heatwatt.solve("bus6-node8", method="tightened", epsilons=[0.4, 0.3], iterations=2, delta=0)
    assert [step.get("epsilon") for step in tightened.to_dict()["trace"]] == [None, 0.4]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fastest"}, "certified"),
        ({"gap": 1e-5}, "global"),
        ({"time_limit": -1}, "time_limit"),
        ({"threads": "two"}, "threads"),
        ({"overlap": 2}, "window"),
        ({"methd": "local"}, "methd"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(heatwatt.OptionsError, match=message):
        heatwatt.solve("bus6-node8", **options)


def test_no_plan_has_two_causes(grid):
    with pytest.raises(heatwatt.InfeasibleError) as raised:
        heatwatt.solve(grid(150))
    assert "period 1" in pickle.loads(pickle.dumps(raised.value)).reasons[0]
    with pytest.raises(heatwatt.NoPlanError):
        heatwatt.solve("barry-island-week", time_limit=0)


def test_a_plan_survives_files_and_pickles(plan, tmp_path):
    plan.to_json(tmp_path / "plan.json")
    assert heatwatt.read_plan("bus6-node8", tmp_path / "plan.json") == plan
    assert pickle.loads(pickle.dumps(plan)) == plan
    plan.to_csv(tmp_path / "tables")
    written = pd.read_csv(tmp_path / "tables/lines.csv")
    assert list(written["flow_mw"]) == pytest.approx(list(plan.lines["flow_mw"]), abs=1e-6)
    with pytest.raises(FileNotFoundError, match="absent"):
        plan.to_json(tmp_path / "absent/plan.json")


def test_check_finds_a_spoiled_value(plan):
    assert heatwatt.check(plan.case, plan)
    spoiled = plan.to_dict()
    spoiled["lines"]["l3"]["flow_mw"][17] += 1
    audit = heatwatt.check(plan.case, spoiled)
    assert not audit and "period 18" in audit.misses[0]
    with pytest.raises(heatwatt.CaseError):
        heatwatt.check("barry-island-day", plan)


def test_a_notebook_shows_the_report(plan):
    assert html.unescape(plan._repr_html_().split('srcdoc="')[1].split('"')[0]) == plan.to_html()
    assert "58,459" in str(plan)


def test_compare_pairs_rows_with_plans():
    comparison = pickle.loads(pickle.dumps(heatwatt.compare("barry-island-peak")))
    table, plans = comparison.table, comparison.plans
    assert table["cost"][0] == plans[0].cost == pytest.approx(170.3088, rel=1e-6)
    assert list(table["cost"].isna()) == [plan is None for plan in plans]
    assert None in plans, "this case has no plan under quality regulation"


def test_simulate_takes_settings():
    state = heatwatt.simulate("barry-island-day", {"supply_c": 80, "return_c": 40})
    assert list(state.consumers["return_c"].round(6).unique()) == [40]


@pytest.mark.parametrize("call", ["solve(case, **endless)", "sweep([case] * 5, **endless)"])
def test_ctrl_c_stops_an_endless_search(call):
    # The timer's thread runs only if the solve has released the GIL.
    script = f"""
import heatwatt, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
case, endless = heatwatt.example("barry-island-day"), dict(method="global", gap=0.0, threads=1)
threading.Timer(0.5, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
try:
    heatwatt.{call}
except KeyboardInterrupt:
    print("stopped")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=120) == "stopped\n"
