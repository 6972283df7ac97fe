"""Is a log-concave density plausible for these values?"""

from __future__ import annotations

from typing import Any

import numpy as np

from ....inference.diagnosis import alternatives
from ...checking.verdict import Choices, SampleChecking, yardstick
from ...drawing import thinning
from ...drawing.scene import Layers


class LogConcaveChecking(SampleChecking):
    choices = ("bands", "bars", "smoothed", "kernel", "normal", "smoothing")

    def _alternatives(self, choices: Choices) -> Layers:
        sample, x = self.solution.data, self.grid
        layers: dict[str, Any] = {}
        if choices.kernel and choices.smoothing:
            bins = thinning.landmarks(sample, 2000)
            density = alternatives.kernel_estimate(sample, self.fit.n, x, choices.smoothing, bins)
            layers |= {
                "pdf_kernel": (x, density),
                "logpdf_kernel": (x, np.log(density + 1e-30 * density.max())),
            }
        if choices.normal:
            layers |= yardstick(alternatives.normal_fit(sample), x)
        return layers
