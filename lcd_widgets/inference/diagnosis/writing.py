"""Places and counts, as a finding writes them."""

from __future__ import annotations

import math
from typing import NamedTuple


class Writer(NamedTuple):
    spread: float  # of the data

    def between(self, low: float, high: float) -> str:
        """With digits enough to tell the two apart."""
        unit = min(self.spread, 3 * (high - low)) or self.spread
        return f"between {self.place(low, unit)} and {self.place(high, unit)}"

    def place(self, x: float, unit: float = 0.0) -> str:
        decimals = 1 - math.floor(math.log10((unit or self.spread) / 2))
        if -6 < decimals < 8:
            return f"{x:z,.{max(decimals, 0)}f}".replace("-", "−")
        return f"{x:.{min(max(decimals + math.ceil(math.log10(abs(x) or 1)), 2), 17)}g}".replace("-", "−")

    @staticmethod
    def values(count: float) -> str:
        return "1 value" if round(count) == 1 else f"{count:,.0f} values"
