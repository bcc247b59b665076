import datetime
import pickle
import random

import heatwatt
import pandas as pd
import pytest


def bought(load, price=10, **horizon):
    """The cost is load times price times hours."""
    return {
        "horizon": horizon,
        "power": {"bus": [{"id": "a", "load_mw": load}]},
        "market": [{"id": "m", "bus": "a", "p_max_mw": 1000, "cost": {"p": price}}],
    }


def series(values, start, freq="h", tz=None):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq, tz=tz), dtype=float)


def loads(tables):
    return heatwatt.Case(tables).to_dict()["power"]["bus"][0]["load_mw"]


def test_an_index_sets_the_start_the_zone_and_the_step():
    frame = series([4] * 4, "2026-10-25 00:30", "15min", "UTC").tz_convert("Europe/Oslo").to_frame("load")
    case = heatwatt.Case({**bought({"profile": "load"}), "profiles": frame})
    horizon = case.to_dict()["horizon"]
    assert (horizon["timezone"], horizon["step_hours"], horizon["periods"]) == ("Europe/Oslo", 0.25, 4)
    assert pd.Timestamp(horizon["start"]) == frame.index[0]
    plan = heatwatt.solve(case)
    assert plan.cost == pytest.approx(40)
    assert list(plan.buses["time"]) == [stamp.isoformat() for stamp in frame.index]
    assert pickle.loads(pickle.dumps(case)) == heatwatt.Case(case.to_dict()) == case


def test_stamps_from_pandas_set_the_step_and_text_is_checked():
    index = pd.date_range("2026-01-20", periods=4, freq="15min")
    assert heatwatt.solve(bought(4, periods=4, time=index)).cost == pytest.approx(40)
    with pytest.raises(heatwatt.CaseError, match=r"step_hours = 0\.25"):
        heatwatt.Case(bought(4, periods=4, time=list(index.astype(str))))


def test_series_in_other_zones_steps_and_orders_meet_where_they_overlap():
    load = series([1, 2, 3], "2026-01-19 22:00", tz="UTC")
    price = series([10, 20, 30, 40, 50], "2026-01-20 00:00", "30min", "Europe/Berlin")[::-1]
    plan = heatwatt.solve(bought(load, price))
    assert plan.cost == pytest.approx((2 * 30 + 3 * 70) / 2)
    assert plan.to_dict()["time"][::3] == ["2026-01-20 00:00+01:00", "2026-01-20 01:30+01:00"]


def test_the_horizon_has_the_last_word():
    load = series(range(8), "2026-01-20", "30min")
    assert loads(bought(load, step_hours=2)) == [1.5, 5.5]
    assert loads(bought(load, periods=2)) == [0, 1]
    assert loads(bought(load, start=datetime.datetime(2026, 1, 20, 3))) == [6, 7]
    assert loads(bought(load, start=pd.Timestamp("2026-01-20 03:30", tz="Asia/Tokyo"))) == [7]
    assert loads(bought(load, time=["2026-01-20 01:00"], step_hours=1)) == [2.5]


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("2026-01-20", periods=2, freq="D"),
        pd.Index([datetime.date(2026, 1, 20), datetime.date(2026, 1, 21)]),
        pd.Index(["2026-01-20 00:00+01:00", "2026-01-21 01:00+02:00"]),
        pd.date_range("2026-01-20", periods=2, tz="dateutil/Europe/Paris"),
        pd.date_range("2026-01-20 00:00-03:30", periods=2),
    ],
)
def test_other_kinds_of_time_index(index):
    assert heatwatt.solve(bought(pd.Series([1, 2], index))).cost == pytest.approx(720)


def test_what_is_missing_counts_only_inside_the_horizon():
    whole = series([0, 1, 2, 3, 4], "2026-01-20")
    for load in (whole.drop(whole.index[3]), whole.where(whole != 3)):
        with pytest.raises(heatwatt.CaseError, match=r'"a": load_mw.*2026-01-20 03:00') as raised:
            heatwatt.Case(bought(load, start="2026-01-20"))
        assert raised.value.faults
        assert loads(bought(load, periods=3)) == [0, 1, 2]
    with pytest.raises(heatwatt.CaseError, match="gap"):
        heatwatt.Case(bought(whole.drop(whole.index[3])))
    with pytest.raises(heatwatt.CaseError, match="overlap"):
        heatwatt.Case(bought(whole, series([1, 2], "2026-02-01")))


def test_an_index_without_a_zone_is_not_guessed_at():
    load, price = series([1, 2, 3], "2026-01-20"), series([1, 1], "2026-01-20", tz="UTC")
    with pytest.raises(heatwatt.CaseError, match="tz_localize"):
        heatwatt.Case(bought(load, price))
    assert loads(bought(load, price, timezone="Europe/Berlin")) == [2, 3]


def test_chosen_days_and_short_days_are_planned_with_a_warning():
    days = pd.concat([series([1, 2], "2026-01-20"), series([3, 4], "2026-07-20")])
    for load in (days, series([1, 2, 3, 4], "2026-03-28", "D", "Europe/Berlin")):
        with pytest.warns(heatwatt.CaseWarning):
            assert loads(bought(load)) == [1, 2, 3, 4]


@pytest.mark.parametrize("seed", range(8))
def test_alignment_agrees_with_pandas_minute_by_minute(seed):
    dice = random.Random(seed)
    minutes, step = dice.choice([10, 15, 60, 120]), dice.choice([15, 45, 60])
    load = series(
        [dice.randrange(100) for _ in range(900 // minutes)], "2026-10-24 20:00", f"{minutes}min", "UTC"
    )
    start = load.index[0] + pd.Timedelta(minutes=5 * dice.randrange(60))
    each_minute = load.reindex(pd.date_range(start, periods=6 * step, freq="min"), method="ffill")
    read = loads(bought(load.tz_convert("Europe/Berlin"), start=start, periods=6, step_hours=step / 60))
    assert read == pytest.approx(list(each_minute.to_numpy().reshape(6, step).mean(axis=1)))


def test_another_stretch_of_a_case_file(tmp_path):
    series([1, 2, 3, 4], "2026-01-20").rename("load").to_csv(tmp_path / "load.csv")
    (tmp_path / "case.toml").write_text("""
        format = 1
        name = "x"
        horizon = { start = "2026-01-20", periods = 1 }
        profiles.load = { file = "load.csv", column = "load" }
        power.bus = [{ id = "a", load_mw = { profile = "load" } }]
        market = [{ id = "m", bus = "a", p_max_mw = 9, cost = { p = 10 } }]
    """)
    plan = heatwatt.solve(heatwatt.read_case(tmp_path / "case.toml", start="2026-01-20 02:00", periods=2))
    assert plan.cost == pytest.approx(70)
    assert plan.to_dict()["stretch"] == {"start": "2026-01-20 02:00", "periods": 2}
    assert heatwatt.check(tmp_path / "case.toml", plan.to_dict())


def test_settings_are_aligned_with_the_case():
    tables = heatwatt.example("barry-island-day").to_dict()
    tables["horizon"]["start"] = "2026-01-20"
    supply = series([60, 75, 80], "2026-01-19 12:00", "12h")
    plan = heatwatt.simulate(tables, {"supply_c": supply, "drop_k": 30})
    assert list(plan.plants.groupby("period")["supply_c"].max()) == pytest.approx([75] * 12 + [80] * 12)
