"""The scene that replays a tail-inflation fit."""

from __future__ import annotations

import numpy as np

from ....fits.ratio import RatioSolution
from ....solver.measures.measure import Measure, quietly
from ....solver.ratio.setting import Ratio
from ...drawing import thinning
from ...drawing.figures import View
from ...drawing.scales import decade_ticks, extent
from ...drawing.scene import Layers, Picture, Scene, Story
from ...drawing.words import Places, percent
from ...stepping import listings, panels, tools
from ...stepping.beats import Beat
from ...stepping.replay import Replay, Truth
from .narration import RATIO, GammaNarrator, RatioNarrator

DECADE = np.log(10)
LEAST_SIGNAL = 0.005  # a smaller share would be written as 0%


class RatioReplay(Replay):
    setting: Ratio
    solution: RatioSolution
    narrator_class = RatioNarrator
    knots_at_data = False
    unusual = "extreme"  # the values in which signal shows

    def question(self) -> tuple[Story, Picture]:
        return (
            f"Are there more {self.unusual} values than chance would give?",
            "By chance alone they would follow the reference. We fit the log-ratio, the logarithm of their density "
            "over the reference's. Its constraint: it never bends downward.",
        ), Picture(calm=(self.large, self.overview))

    def answer(self) -> tuple[Story, Picture]:
        picture = Picture(calm=(self.large, self.overview))
        log_null_share = self.solution.log_null_share
        if (share := -np.expm1(log_null_share)) < LEAST_SIGNAL:
            return (
                "There is no sign of signal",
                "The reference alone explains nearly all of the fit.",
            ), picture
        x, density = self._density(self.solution.spline)
        noise = np.exp(np.minimum(log_null_share + self.reference.log_density(x), 60))
        picture.layers["signal"] = (x, np.minimum(density, noise), density)
        picture.layers["noise"] = (x, noise)
        text = "Noise is the reference, scaled down to meet the fit. Signal is the shaded part above it. "
        # The log-ratio may dip below its value at the centre, and then the shaded area exceeds the share.
        if np.maximum(noise - density, 0) @ np.gradient(x) > LEAST_SIGNAL:
            picture.layers["shortfall"] = (x, density, np.maximum(density, noise))
            text += "Take off the shortfall, where the fit lies below the noise. "
        places = np.linspace(*self.span(), 41)[1:]
        chances = -np.expm1(np.minimum(log_null_share - self.solution.spline(places), 0)) + 0.0
        at = self.narrator().at
        picture.tool = tools.choose(
            "Pick a value",
            [{"probe": ([place],)} for place in places],
            [
                f"at {at(x)}, the chance of signal is {percent(p)}"
                for x, p in zip(places, chances, strict=True)
            ],
            int(np.abs(chances - 0.8).argmin()),
        )
        return (
            f"The fit takes {percent(share)} of the values for signal",
            f"{text}Only a test can tell whether so much could be luck.",
        ), picture

    def narrator(self) -> RatioNarrator:
        return self.narrator_class(Places(self.setting.scale / 2), textbook=self.textbook)

    def listing(self) -> listings.Listing:
        return RATIO

    def panels(self) -> list[list[View]]:
        return [
            [panels.curve("Log-ratio", "log-ratio"), panels.SLOPE],
            [panels.DENSITY, panels.LOG_DENSITY, panels.CDF, panels.GAP, panels.CLOSEUP],
            [panels.KINKS, panels.PLANE, *panels.progress()],
            panels.gain("h"),
        ]

    def _own_span(self) -> tuple[float, float]:
        """The data, some of either tail, and the reference's own bulk."""
        reference = self.setting.reference
        low, high = extent(
            super()._own_span(), reference.mean + 2.5 * reference.deviation * np.array([-1, 1])
        )
        return max(low - 0.05 * (high - low), reference.lower), high + 0.05 * (high - low)

    def _set_density_axes(self, scene: Scene) -> None:
        super()._set_density_axes(scene)
        log_reference = self.reference.log_density(self.grid)
        self.top = float(np.clip(1.08 * np.exp(log_reference.max()), self.top, 2 * self.top))
        scene.axes("density", self.across, (0, self.top))
        left, right, _, top = thinning.histogram(self.sample, self.n)
        highest = np.log10(self.top)
        limits = min(np.log10(top[top > 0].min()) - 1.5, highest - 3), highest + 0.3
        self.floor = limits[0] - 1
        scene.axes("log_density", self.across, limits, ticks=decade_ticks(*limits))
        filled = top > 0
        bars = left[filled], right[filled], np.full(filled.sum(), self.floor), np.log10(top[filled])
        scene.fix(
            {
                "log_histogram": bars,
                "reference": (self.grid, np.exp(log_reference)),
                "log_reference": (self.grid, np.maximum(log_reference / DECADE, self.floor)),
                "reference_cdf": (self.grid, np.exp(Measure.of(self.reference).log_cdf(self.grid))),
            }
        )

    def _truth(self, truth: Truth) -> Layers:
        layers = super()._truth(truth)
        x, density = layers["true_density"]
        return {**layers, "true_log_density": (x, np.log10(density))}

    @quietly
    def picture(self, beat: Beat) -> Picture:
        picture = super().picture(beat)
        height = (beat.spline(self.grid) + self.reference.log_density(self.grid)) / DECADE
        picture.layers["log_density"] = (self.grid, np.maximum(height, self.floor))
        if beat.settled and beat.name != "optimal":
            knots, gains = self.setting.peaks(beat.judged)
            helpful = np.flatnonzero(gains > self.setting.threshold)
            shown = helpful[thinning.evenly(len(helpful), 80)]
            picture.layers["gain_candidates"] = (knots[shown], gains[shown])
            picture.layers["log_gain_candidates"] = (knots[shown], self.gains.stretch(gains[shown]))
        return picture


class GammaReplay(RatioReplay):
    narrator_class = GammaNarrator
    unusual = "large"
