"""Series with a time index: the horizon that they imply, and their values in its periods."""

import datetime
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from . import _native

HOUR, DAY = 3600.0, 86400.0
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


def time_index(index: "pd.Index[Any]") -> pd.DatetimeIndex | None:
    """The index as times, if it holds any: also periods, dates, and text that begins with the year."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return index if len(index) else None
    if not len(index) or not all(isinstance(item, datetime.date) or _ISO.match(str(item)) for item in index):
        return None
    try:
        stamps = [pd.Timestamp(item) for item in index]
    except ValueError:
        return None
    zones = {str(stamp.tz) for stamp in stamps}
    if len(zones) > 1 and "None" in zones:
        raise ValueError("an index has some times with a zone, and some without")
    return pd.DatetimeIndex(pd.to_datetime(stamps, utc=len(zones) > 1))


def zone_name(zone: datetime.tzinfo | None) -> str | None:
    """The IANA name of a zone from zoneinfo, pytz or dateutil, or else its fixed offset."""
    path = str(getattr(zone, "_filename", "")).rpartition("zoneinfo/")[2]
    name = getattr(zone, "key", None) or getattr(zone, "zone", None) or path
    if zone is None or (name and not name.startswith("/")):
        return name or None
    offset = zone.utcoffset(None)
    return None if offset is None else str(datetime.timezone(offset))


def _distances(index: pd.DatetimeIndex) -> list[float]:
    return list((index[1:] - index[:-1]).total_seconds())


def step_of(index: pd.DatetimeIndex) -> float | None:
    """The least distance between its times, in seconds. Days count as 24 hours, whatever the clocks do."""
    ordered = index.unique().sort_values()
    by_clock = _distances(ordered.tz_localize(None))
    are_days = all(seconds > 0 and seconds % DAY == 0 for seconds in by_clock)
    return min(by_clock if are_days else _distances(ordered), default=None)


@dataclass(eq=False)
class Timed:
    """A series with a time index, and where in the case it stands."""

    name: str
    index: pd.DatetimeIndex
    series: "pd.Series[Any]"

    def __post_init__(self) -> None:
        if self.index.hasnans:
            raise ValueError(f"the index of {self.name} has a missing time")

    def within(self, horizon: dict[str, Any]) -> list[float]:
        """Coarser values are held and finer ones averaged, by the code that does so for files."""
        values = self.series.to_numpy(dtype=float, na_value=float("nan")).tolist()
        stamps = [stamp.isoformat() for stamp in self.index]
        known = {
            key: horizon[key] for key in ("start", "timezone", "periods", "step_hours") if key in horizon
        }
        return _native.align(self.name, list(zip(stamps, values, strict=True)), json.dumps(known))


def _are_periods(index: pd.DatetimeIndex, step: float) -> bool:
    """Whether its times follow one another, but for changes of the clocks and leaps to other days."""
    by_clock = _distances(index.tz_localize(None))
    for now, real, shown in zip(index[1:], _distances(index), by_clock, strict=True):
        is_changing_night = index.tz is None and now.weekday() == 6 and now.month in (3, 4, 10, 11)
        has_changed = is_changing_night and 1 <= now.hour <= 4 and abs(real - step) == HOUR
        if not (real == step or (step > HOUR and shown == step) or has_changed or real >= step + DAY):
            return False
    return True


def _zone(timed: Sequence[Timed]) -> str | None:
    """That of the indexes. UTC gives way to a local zone, which is what people want to read."""
    naive = [item.name for item in timed if item.index.tz is None]
    aware = [item for item in timed if item.index.tz is not None]
    if naive and aware:
        raise ValueError(
            f"the index of {aware[0].name} has a zone, and that of {naive[0]} has none\n"
            "  remedy: give it one with tz_localize, or set horizon.timezone to read it in"
        )
    names = [zone_name(item.index.tz) for item in aware]
    return min(filter(None, names), key=lambda name: name == "UTC", default=None)


def _overlap(timed: Sequence[Timed], horizon: dict[str, Any]) -> dict[str, Any]:
    """The horizon with the start and the periods that it lacks: as much as all the series cover."""
    step = HOUR * horizon["step_hours"]

    def instant(stamp: str) -> int:
        return _native.instant(stamp, horizon.get("timezone"))

    def end(item: Timed) -> float:
        last = item.index.unique().sort_values()[-2:]
        return instant((last[-1] + pd.Timedelta(seconds=step_of(last) or step)).isoformat())

    start = horizon.get("start") or max((item.index.min().isoformat() for item in timed), key=instant)
    if "periods" in horizon:
        return {**horizon, "start": start}
    first_to_end = min(timed, key=end)
    periods = int((end(first_to_end) - instant(start)) // round(step))
    if periods < 1:
        raise ValueError(
            f"{first_to_end.name} ends with {first_to_end.index.max()}, and leaves no period from {start}\n"
            "  remedy: give series that overlap in time, or plain arrays with a value for each period"
        )
    return {**horizon, "start": start, "periods": periods}


def settle(timed: Sequence[Timed], given: dict[str, Any], stamped: bool) -> tuple[dict[str, Any], bool]:
    """The horizon with what the indexes add to it, and whether the series have yet to be aligned with it.

    `stamped` lists the stamps in `time` even where a start implies them.
    """
    steps = [step for item in timed if (step := step_of(item.index))]
    horizon = {"step_hours": min(steps, default=HOUR) / HOUR, **given}
    hours, index, labels = horizon["step_hours"], timed[0].index, given.get("time")
    if not isinstance(hours, int | float) or hours * HOUR < 1:
        return {"periods": len(index), **horizon}, False
    if labels and "start" not in given:
        if time_index(pd.Index(labels)) is None:
            return {"periods": len(labels), **horizon}, False
        horizon = {"start": labels[0], "periods": len(labels), **horizon}
    step = round(hours * HOUR)
    is_whole = (
        horizon.keys().isdisjoint({"start", "timezone"})
        and horizon.get("periods", len(index)) == len(index)
        and min(steps, default=step) == step
        and all(item.index.equals(index) for item in timed)
        and _are_periods(index, step)
    )
    zone = horizon.get("timezone") or _zone(timed)
    placed = {**horizon, "timezone": zone} if zone else horizon
    if not is_whole:
        return _overlap(timed, placed), True
    listed = {"periods": len(index), "time": [stamp.isoformat() for stamp in index]}
    if any(seconds != step for seconds in _distances(index)):
        return {**horizon, **listed}, False
    return {
        **placed,
        **(listed if stamped else {}),
        "periods": len(index),
        "start": index[0].isoformat(),
    }, False
