"""From pandas and NumPy objects to the plain values of a case file."""

import datetime
import json
import math
import os
from collections.abc import Mapping
from typing import Any

import pandas as pd


def case_json(case: Mapping[str, Any]) -> str:
    """Profiles are a column each, and a DatetimeIndex on them stamps the periods."""
    tables = dict(case)
    profiles, horizon = tables.get("profiles"), tables.get("horizon", {})
    if isinstance(profiles, pd.DataFrame) and isinstance(horizon, Mapping):
        if not profiles.columns.is_unique:
            raise ValueError("two profiles have the same name")
        stamps = {"time": profiles.index} if isinstance(profiles.index, pd.DatetimeIndex) else {}
        tables["horizon"] = {"periods": len(profiles), **stamps, **horizon}
        tables["profiles"] = dict(profiles.items())
    return to_json({"format": 1, "name": "case", **tables})


def to_json(value: object) -> str:
    return json.dumps(_plain(value))


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return _plain(_rows(value))
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if value is pd.NA or value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        # JSON has no such number. As text it reaches validation, which says where it is.
        return str(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return _plain(value.tolist()) if hasattr(value, "tolist") else value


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
