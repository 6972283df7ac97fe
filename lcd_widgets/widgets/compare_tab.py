"""The Compare two samples tab."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets

from ..data.dataset import Dataset
from ..inference.resampling import resamples_for
from ..inference.roc import FittedPair, RocCurve
from ..inference.two_sample import kolmogorov_smirnov, one_by_one, two_columns, two_sample_test
from ..plots.checking.comparing import RATES, Comparison, compare_scene
from ..plots.drawing.scene import notice
from . import compare_exports
from .analysis import Analysis
from .toolbar import Offer
from .worker import Report

NO_PAIR = (
    "Give the data a Group column, or choose a second column under Versus. The values must not be censored."
)


class CompareTab(Analysis):
    def __init__(self, lock: Any) -> None:
        self.smooth = ipywidgets.Checkbox(description="Smooth the fits", indent=False)
        self.swap = ipywidgets.Checkbox(description="Swap controls and cases", indent=False)
        self.bands = ipywidgets.Checkbox(description="Bootstrap the ROC curve", indent=False)
        super().__init__(lock, "Compare", [self.smooth, self.swap, self.bands])
        for control in (self.smooth, self.swap):
            control.observe(lambda _: self._begin(), "value")
        self.bands.observe(lambda _: self.resume(), "value")
        self._dataset: Dataset | None = None

    def show(self, dataset: Dataset) -> None:
        if dataset is self._dataset:
            self.resume()
        else:
            self._dataset = dataset
            self._begin()

    def _begin(self) -> None:
        with self._lock:
            self.comparison: Comparison | None = None
            self._obstacle = NO_PAIR
            if self._dataset and self._dataset.pair:
                first, second = self._dataset.pair[:: -1 if self.swap.value else 1]
                try:
                    samples = two_columns(
                        one_by_one(first.x, first.weights),
                        one_by_one(second.x, second.weights),
                        (repr(first.label), repr(second.label)),
                    )
                    label = (
                        "value" if self._dataset.label in (first.label, second.label) else self._dataset.label
                    )
                    self.comparison = Comparison(
                        FittedPair(*samples, self.smooth.value), (first.label, second.label), label
                    )
                except ValueError as problem:
                    self._obstacle = str(problem)
            self.resume()

    def offers(self, _: object) -> dict[str, Offer]:
        return {
            "Both fits' curves (CSV)": Offer(
                "two_fits.csv", lambda: compare_exports.both_curves(self._compared())
            ),
            "The ROC curve (CSV)": Offer("roc.csv", lambda: compare_exports.roc(self._compared())),
            "Code that repeats it (Python)": Offer(
                "repeat_comparison.py", lambda: compare_exports.comparison_code(self._compared())
            ),
        }

    def _compared(self) -> Comparison:
        if not self.comparison:
            raise ValueError(self._obstacle)
        return self.comparison

    def _draw(self) -> None:
        if not (shown := self.comparison):
            self.stage.show(notice("Two samples are needed", self._obstacle))
        else:
            self.stage.show(
                compare_scene(shown if self.bands.value else replace(shown, band=None, area=None))
            )

    def _next_job(self) -> tuple[str, Callable[[Report], Any]] | None:
        if not (found := self.comparison):
            return None

        def tested(report: Report) -> Comparison:
            count = resamples_for(sum(map(len, found.pair.values)))
            test = two_sample_test(
                *found.pair.values, smooth=found.pair.smooth, n_resamples=count, rng=0, progress=report
            )
            return replace(found, test=test, kolmogorov=kolmogorov_smirnov(*found.pair.values))

        def banded(report: Report) -> Comparison:
            curves = RocCurve(found.pair).bootstrap(n_resamples=199, rng=0, progress=report)
            return replace(found, band=curves.band(RATES), area=curves.area_interval())

        if not found.test:
            return "Permuting…", tested
        return ("Bootstrap…", banded) if self.bands.value and not found.band else None

    def _take(self, result: Comparison) -> None:
        self.comparison = result
