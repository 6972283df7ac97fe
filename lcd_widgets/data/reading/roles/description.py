"""What was understood of a table, in terms that its owner can check."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...dataset import Dataset
from ..doubts import Doubt, as_flags
from ..table import Cells, counted
from .roles import Roles

MOST_LISTED = 100  # row numbers for each reason


@dataclass(frozen=True, eq=False)
class Account:
    dataset: Dataset
    roles: Roles  # as given or guessed
    columns: dict[str, str]  # the role of each column that has one
    rows_used: int
    left_out: dict[str, Cells]  # the numbers of rows, by the reason
    kinds: dict[str, int]  # how many of the rows are events, censored and so on; nothing for plain values
    doubts: list[Doubt]

    def as_json(self) -> dict[str, Any]:
        return {
            "columns": self.columns,
            "rows_used": self.rows_used,
            "rows_left_out": sum(map(len, self.left_out.values())),
            "left_out": {reason: rows[:MOST_LISTED].tolist() for reason, rows in self.left_out.items()},
            "kinds": self.kinds,
            "doubts": [doubt.sentence(as_flags) for doubt in self.doubts],
        }


def tally(account: Account) -> str:
    """The numbers to hold against one's own records."""
    text = f"{counted(account.rows_used, 'row')} used"
    if account.kinds:
        text += ": " + ", ".join(f"{count:,} {kind}" for kind, count in account.kinds.items())
    if (weights := account.dataset.observations.weights) is not None:
        text += f"; their weights sum to {weights.sum():,.10g}"
    if left_out := sum(map(len, account.left_out.values())):
        text += f"; {left_out:,} left out"
    return f"{text}."
