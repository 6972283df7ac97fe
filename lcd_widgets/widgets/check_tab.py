"""The Check my data tab."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets
import numpy as np

from ..fits.censored import CensoredFit
from ..fits.log_concave import LogConcaveFit
from ..fits.models import MODELS
from ..fits.notes import collected
from ..fits.ratio import RatioFit
from ..inference.bands import bootstrap
from ..inference.shape import log_concavity_test
from ..inference.tail_inflation import tail_inflation_test
from ..plots.checking.check import Findings, check_scene
from .analysis import Analysis, resamples_for
from .controls import reveal
from .runs import Run
from .worker import Report


class CheckTab(Analysis):
    def __init__(self, lock: Any) -> None:
        self.smoothing = ipywidgets.FloatSlider(
            1, min=0, max=5, step=0.1, description="bandwidth ×", readout_format=".1f"
        )
        self.bars = ipywidgets.FloatLogSlider(
            1, base=2, min=-1, max=3, step=0.25, description="bars ×", readout_format=".1f"
        )
        self.kernel = ipywidgets.Checkbox(True, description="Kernel estimate", indent=False)
        self.normal = ipywidgets.Checkbox(False, description="Normal fit", indent=False)
        self.bands = ipywidgets.Checkbox(False, description="Bootstrap bands", indent=False)
        self._for_samples = ipywidgets.VBox([self.smoothing, self.bars, self.kernel, self.normal])
        super().__init__(lock, "Check", [self._for_samples, self.bands])
        for control in (self.smoothing, self.bars, self.kernel, self.normal):
            control.observe(lambda _: self._draw(), "value")
        self.bands.observe(lambda _: self.resume(), "value")
        self._run: Run | None = None

    def show(self, run: Run) -> None:
        if run is not self._run:
            self._run, self.findings = run, Findings(run.fit)
            reveal(self._for_samples, isinstance(run.fit, LogConcaveFit))
        self.resume()

    def _draw(self) -> None:
        with self._lock:
            assert self._run
            findings = self.findings if self.bands.value else replace(self.findings, bands=None, _limits=None)
            options = {
                "smoothing": self.smoothing.value,
                "bars": self.bars.value,
                "kernel": self.kernel.value,
                "normal": self.normal.value,
            }
            self.stage.show(check_scene(findings, self._run.dataset.label, **options))

    def _next_job(self) -> tuple[str, Callable[[Report], Any]] | None:
        assert self._run
        findings, dataset = self.findings, self._run.dataset
        fit = findings.fit
        options: dict[str, Any] = {
            "n_resamples": resamples_for(fit.n, 300 if isinstance(fit, RatioFit) else 10_000),
            "rng": 0,
        }

        def refitted(_: Report) -> Findings:
            model = MODELS[fit._model]
            with collected():
                return Findings(
                    model.function(
                        *dataset.columns(fit._model),
                        **{name: fit._options[name] for name in model.parameters},
                    )
                )

        def tested(report: Report) -> Findings:
            if isinstance(fit, RatioFit):
                return replace(findings, test=tail_inflation_test(fit, **options, progress=report))
            return replace(
                findings,
                test=log_concavity_test(dataset.x, weights=dataset.weights, **options, progress=report),
            )

        def banded(report: Report) -> Findings:
            result = replace(findings, bands=bootstrap(fit, n_resamples=199, rng=0, progress=report))
            result.limits()
            return result

        if not fit.converged and fit._options["method"] != MODELS[fit._model].methods[0]:
            return "Finishing the fit…", refitted
        if isinstance(fit, CensoredFit):
            if len(fit._rows.open) and not findings.profile:
                return "Cure profile…", lambda report: replace(findings, profile=_profile(fit, report))
        elif not findings.test:
            return "Testing…", tested
        return ("Bootstrap…", banded) if self.bands.value and not findings.bands else None

    def _take(self, result: Findings) -> None:
        self.findings = result


def _profile(fit: CensoredFit, report: Report) -> tuple[Any, Any]:
    """Coarsely up to the share of rows that could be cured, and then finely around the best value."""
    most, found = min(fit._rows.weights[fit._rows.open].sum() + 0.15, 0.98), {}
    for cure in np.linspace(0, most, 12):
        found[cure] = fit.cure_profile(cure)
        report(len(found), 22)
    best, reach = max(found, key=found.__getitem__), min(most / 11, 2 / np.sqrt(fit.n))
    for cure in np.unique(np.clip((fit.cure or best) + reach * np.linspace(-1, 1, 9), 0, 0.98)):
        found[cure] = fit.cure_profile(cure)
        report(len(found), 22)
    return np.array(sorted(found)), np.array([found[cure] for cure in sorted(found)])
