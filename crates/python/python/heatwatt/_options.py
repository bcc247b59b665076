"""The keywords of a solve."""

from collections.abc import Sequence
from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The flags of `heatwatt solve`, under the same names. None leaves the default."""

    method: Literal[
        "none", "mccormick", "tightened", "piecewise", "strengthened", "local", "certified", "global"
    ]
    regulation: Literal["quantity", "quality", "quality-quantity"]
    losses: Literal["exact", "taylor"] | None
    gap: float | None
    partitions: int | None
    time_limit: float | None
    threads: int | None
    solver: str | None
    delta: float | None
    iterations: int | None
    epsilons: str | Sequence[float] | None
    as_printed: bool
    window: int | None
    overlap: int | None
