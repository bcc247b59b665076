"""From pandas and NumPy objects to the plain values of a case file."""

import datetime
import json
import math
import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._time import HOUR, Timed, settle, step_of, time_index, zone_name


def case_json(case: Mapping[str, Any]) -> str:
    """Profiles are a column each. Time indexes give what the horizon leaves out, and are aligned with it."""
    tables = {"format": 1, "name": "case", **case}
    profiles, horizon = tables.get("profiles"), tables.get("horizon", {})
    if isinstance(profiles, pd.DataFrame):
        if not profiles.columns.is_unique:
            raise ValueError("two profiles have the same name")
        tables["profiles"] = dict(profiles.items())
    if not isinstance(horizon, Mapping):
        return to_json(tables)
    timed: list[Timed] = []
    plain = _plain({**tables, "horizon": None}, "", timed)
    horizon, is_unaligned = _horizon(horizon), False
    if timed:
        horizon, is_unaligned = settle(timed, horizon, isinstance(profiles, pd.DataFrame))
    if isinstance(profiles, pd.DataFrame):
        horizon.setdefault("periods", len(profiles))
    return _dumps({**plain, "horizon": horizon}, horizon if is_unaligned else {})


def _horizon(given: Mapping[str, Any]) -> dict[str, Any]:
    """Stamps that are pandas' times give the step, and a start in a zone gives that."""
    horizon: dict[str, Any] = _plain(given, "horizon", None)
    time, start = given.get("time"), given.get("start")
    if time is not None and pd.api.types.is_list_like(time) and not any(isinstance(t, str) for t in time):
        index = time_index(pd.Index(list(time)))
        if index is not None and (step := step_of(index)) and step <= 24 * HOUR:
            horizon.setdefault("step_hours", step / HOUR)
    if isinstance(start, datetime.datetime) and (zone := zone_name(start.tzinfo)):
        horizon.setdefault("timezone", zone)
    return horizon


def to_json(value: object, horizon: dict[str, Any] | None = None) -> str:
    """Series with a time index are aligned with `horizon`, if that has a start."""
    return _dumps(_plain(value, "", []), horizon or {})


def _dumps(plain: object, horizon: dict[str, Any]) -> str:
    def values(item: object) -> Any:
        if not isinstance(item, Timed):
            raise TypeError(f"a case cannot hold an object of type {type(item).__name__}")
        return item.within(horizon) if "start" in horizon else _plain(item.series, item.name, None)

    return json.dumps(plain, default=values)


def _plain(value: Any, name: str, timed: list[Timed] | None) -> Any:
    """`name` is its place in the case. Series with a time index are left for later, and added to `timed`."""
    if isinstance(value, pd.DataFrame):
        return _plain(_rows(value), name, timed)
    if isinstance(value, Mapping):
        prefix = f'{name} "{value["id"]}": ' if "id" in value else f"{name}." if name else ""
        items = ((str(key), item) for key, item in value.items() if item is not None)
        return {key: _plain(item, prefix + key, timed) for key, item in items}
    if isinstance(value, list | tuple | range):
        return [_plain(item, name, timed) for item in value]
    if name.endswith(("available", "must_run")) and hasattr(value, "astype") and value.dtype == bool:
        value = value.astype(int)
    if isinstance(value, pd.Series) and timed is not None and (index := time_index(value.index)) is not None:
        timed.append(Timed(name, index, value))
        return timed[-1]
    if isinstance(value, datetime.tzinfo):
        return zone_name(value) or str(value)
    if value is pd.NA or value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        # JSON has no such number. As text it reaches validation, which says where it is.
        return str(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return _plain(value.tolist(), name, timed) if hasattr(value, "tolist") else value


def _rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """An item a row. An empty cell leaves its key out, and a column `cost.p` is the key `p` of `cost`."""
    if "id" not in frame.columns:
        frame = frame.rename_axis("id").reset_index()
    if not frame.columns.is_unique:
        raise ValueError(f"a table has two columns of one name among {list(frame.columns)}")
    rows = []
    for record in frame.to_dict("records"):
        row: dict[str, Any] = {}
        for column, cell in record.items():
            if not (pd.api.types.is_scalar(cell) and pd.isna(cell)):
                _put(row, str(column), cell)
        rows.append(row)
    return rows


def _put(row: dict[str, Any], column: str, cell: object) -> None:
    key, _, rest = column.partition(".")
    if key in row and not (rest and isinstance(row[key], dict)):
        raise ValueError(f"a row gives {key} both whole and in parts")
    if rest:
        row[key] = dict(row.get(key, {}))
        _put(row[key], rest, cell)
    else:
        row[key] = cell
