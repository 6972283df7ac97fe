"""The Compare tab. It fits all groups, or the data set's pair, itself, whatever model the other tabs show."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from ...data.dataset import Dataset, require_data
from ...fits.censored import CENSORED, CensoredFit
from ...inference.comparison.compare import compare
from ...inference.comparison.fitted_groups import FittedPair
from ...inference.comparison.group_arguments import exact_groups
from ...inference.comparison.roc import RocCurve
from ...inference.comparison.two_sample import kolmogorov_smirnov, two_sample_test
from ...inference.resampling.replicates import resamples_for
from ...notes import collected
from ...observations.observations import Observations
from ...plots.checking.comparing import RATES, Comparison, compare_scene
from ...plots.checking.comparing_groups import lines_of
from ...plots.checking.comparing_rows import SurvivalComparison, survival_scene
from ...plots.checking.groups_verdict import groups_scene
from ...plots.drawing.scene import Scene, notice
from ..page.controls import reveal
from ..page.worker import Report
from . import compare_exports, group_exports
from .analysis import Analysis
from .exports import CODE
from .group_table import GroupBar, GroupComparison, GroupTable, with_table
from .toolbar import Offer

NO_PAIR = (
    "Give the data a Group column or, for exact values, choose a second column under Versus. A column with more than "
    "20 groups is not offered: merge some, or keep only the rows of those that matter."
)
LINE = 17  # pixels, for a line of text in the figure of all groups
AROUND = 150  # and for its headline and its axis
CENSORED_RESAMPLES = 199  # a censored fit takes many times as long as an exact one


class CompareTab(Analysis):
    def __init__(self, lock: Any, on_offers: Callable[[], None]) -> None:
        """`on_offers` is called when there are other things to take away."""
        self._on_offers = on_offers
        self.smooth = ipywidgets.Checkbox(description="Smooth the fits", indent=False)
        self.swap = ipywidgets.Checkbox(description="Swap controls and cases", indent=False)
        self.bands = ipywidgets.Checkbox(description="Bootstrap the ROC curve", indent=False)
        self.cure = ipywidgets.Checkbox(description="Allow a cure fraction", indent=False)
        super().__init__(lock, "Compare", [self.smooth, self.swap, self.bands, self.cure])
        for control in (self.smooth, self.swap, self.cure):
            control.observe(lambda _: self._begin(), "value")
        self.bar, self.table = GroupBar(self._view_changed, self._begin), GroupTable()
        self.frame = ipywidgets.VBox([self.stage]).add_class("lcd-compared")
        self.parts = ipywidgets.VBox([self.bar]), self.frame, ipywidgets.VBox([self.table])
        self.bands.observe(lambda _: self.resume(), "value")
        self._dataset: Dataset | None = None
        self._stale = False  # the fits are still to be made
        self.comparison: Comparison | SurvivalComparison | GroupComparison | None = None

    def show(self, dataset: Dataset) -> None:
        if dataset is self._dataset:
            self.resume()
        else:
            self.bar.follow(self._dataset, dataset)
            self._dataset = dataset
            self._begin()

    def _view_changed(self) -> None:
        self._begin()
        self._on_offers()

    @property
    def _censored(self) -> bool:
        return bool(self._dataset and self._dataset.censored)

    @property
    def _can_smooth(self) -> bool:
        """The smoothed fits of a comparison do not keep within bounds."""
        return not (self._censored or (self._dataset and "bounds" in self._dataset.observations.facts))

    def _begin(self) -> None:
        with self._lock:
            self.comparison = None
            # Why there is no comparison.
            self._obstacle = (self._dataset.why_no_pair if self._dataset else "") or NO_PAIR
            self._stale = True
            for control in (self.swap, self.bands):
                reveal(control, not (self._censored or self.bar.all_groups))
            reveal(self.smooth, self._can_smooth and not self.bar.all_groups)
            reveal(self.cure, self._censored)
            self.resume()

    def resume(self) -> None:
        dataset = self._dataset
        if not (self._stale and dataset and dataset.pair):
            super().resume()
            return
        pair = dataset.pair

        def fitted(_: Report) -> Any:
            try:
                if self.bar.all_groups:
                    return self._all_fitted(dataset), ""
                return self._fitted(*pair, dataset.label), ""
            except ValueError as problem:
                return None, str(problem)

        def done(outcome: Any) -> None:
            (self.comparison, self._obstacle), self._stale = outcome, False
            self.resume()

        self.stop()
        self.painter.run("Fitting…", fitted, done)

    def _all_fitted(self, dataset: Dataset) -> GroupComparison:
        samples, cure = dataset.to_compare(), self._censored and self.cure.value
        with collected():  # the remarks under the table say it all
            return with_table(compare(samples, self.bar.horizon, cure=cure), samples, cure)

    def _fitted(
        self, first: Observations, second: Observations, label: str
    ) -> Comparison | SurvivalComparison:
        if self._censored:
            fits = _censored_fit(first, self.cure.value), _censored_fit(second, self.cure.value)
            return SurvivalComparison(fits, (first.name, second.name), label)
        if self.swap.value:
            first, second = second, first
        names = first.name, second.name
        if first.name == second.name:
            raise ValueError(f"Both samples are {first.name!r}. Choose another under Versus.")
        x, y = (require_data(each, repr(each.name)) for each in (first, second))
        groups, _ = exact_groups(x, y, None, (repr(x.name), repr(y.name)))
        pair = FittedPair(*groups, self.smooth.value and self._can_smooth)
        return Comparison(pair, names, "value" if label in names else label)

    def offers(self, _: object) -> dict[str, Offer]:
        if self.bar.all_groups:
            return {title: self._offer(*each) for title, each in group_exports.FILES.items()}
        code = self._offer("repeat_comparison.py", _code)
        if self._censored:
            curves = self._offer("survival.csv", compare_exports.survival_curves)
            return {"Both survival curves (CSV)": curves, CODE: code}
        return {
            "Both fits' curves (CSV)": self._offer("two_fits.csv", compare_exports.both_curves),
            "The ROC curve (CSV)": self._offer("roc.csv", compare_exports.roc),
            "The empirical ROC curve (CSV)": self._offer("empirical_roc.csv", compare_exports.empirical_roc),
            CODE: code,
        }

    def _offer(self, name: str, write: Callable[[Any], str | bytes]) -> Offer:
        def make() -> str | bytes:
            if not self.comparison:
                fitting = self._stale and self.painter.busy
                raise ValueError("The fits are still being made." if fitting else self._obstacle)
            return write(self.comparison)

        return Offer(name, make)

    def _picture(self) -> Callable[[], Scene]:
        shown = self.comparison
        self._make_room(shown if isinstance(shown, GroupComparison) else None)
        if not shown:
            return partial(notice, "Two samples are needed", self._obstacle)
        if isinstance(shown, GroupComparison):
            return partial(groups_scene, shown.result)
        if isinstance(shown, SurvivalComparison):
            return partial(survival_scene, shown)
        return partial(compare_scene, shown if self.bands.value else replace(shown, band=None, area=None))

    def _make_room(self, shown: GroupComparison | None) -> None:
        """The figure of all groups is as high as its text needs, and has the table beneath."""
        self.table.show(shown)
        self.frame.layout.min_height = shown and f"{AROUND + LINE * lines_of(shown.result):.0f}px"
        (self.frame.add_class if shown else self.frame.remove_class)("lcd-all-groups")

    def _next_job(self) -> tuple[str, Callable[[Report], Any]] | None:
        found = self.comparison
        if not found or isinstance(found, GroupComparison):
            return None
        if not found.test:
            return "Permuting…", lambda report: _tested(found, report)
        if isinstance(found, Comparison) and self.bands.value and not found.band:
            return "Bootstrap…", lambda report: _banded(found, report)
        return None

    def _take(self, result: Comparison | SurvivalComparison) -> None:
        self.comparison = result


def _censored_fit(group: Observations, cure: bool) -> CensoredFit:
    if not len(group):
        raise ValueError(f"The group {group.name!r} has no rows without a missing value.")
    try:
        with collected():  # a group without events has many fits, which agree as far as they are drawn
            fit = CENSORED.function(require_data(group), cure=cure)
    except ValueError as problem:
        raise ValueError(f"In the group {group.name!r}: {problem}") from None
    if not group.size.counted:
        raise ValueError(
            "On this tab, the weights of censored groups must be whole-number counts. In Python, "
            "two_sample_test takes (time, event) with any weights."
        )
    return fit


def _resamples(found: Comparison) -> int:
    return resamples_for(sum(len(group.x) for group in found.pair.groups))


def _code(found: Comparison | SurvivalComparison) -> str:
    if isinstance(found, SurvivalComparison):
        return compare_exports.survival_code(found, CENSORED_RESAMPLES)
    return compare_exports.comparison_code(found, _resamples(found))


def _tested(found: Comparison | SurvivalComparison, report: Report) -> Comparison | SurvivalComparison:
    if isinstance(found, SurvivalComparison):
        test = two_sample_test(*found.fits, n_resamples=CENSORED_RESAMPLES, rng=0, progress=report)
        return replace(found, test=test)
    first, second = found.pair.groups
    x, y = (replace(group.rows, weights=group.as_argument) for group in (first, second))
    n_resamples = _resamples(found)
    test = two_sample_test(x, y, smooth=found.pair.smooth, n_resamples=n_resamples, rng=0, progress=report)
    return replace(found, test=test, kolmogorov=kolmogorov_smirnov(first, second))


def _banded(found: Comparison, report: Report) -> Comparison:
    curves = RocCurve(found.pair).bootstrap(n_resamples=199, rng=0, progress=report)
    return replace(found, band=curves.band(RATES), area=curves.area_interval())
