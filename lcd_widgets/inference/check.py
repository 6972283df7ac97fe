"""`check`: the verdict on a fit, the places where it fails, and advice.

The model examines the fit by simulation (`models/`), which gives a p-value and findings. Advice costs a further
examination for each remedy, so it is sought only when someone asks.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..fits.fit import Fit, Summary, require_fit, solution_of
from ..fits.notebook_display import Shown
from ..observations import validation
from ..observations.observations import Observations
from ..observations.recording import statements
from .coarse_grid import coarse_grid
from .diagnosis.advice import Advice, remedies, remedy_of, tried
from .diagnosis.censoring import hinted
from .diagnosis.evidence import LEVEL, Effort, Examination, Finding
from .models.table import inference_for
from .resampling.replicates import Progress, Workers, as_extreme

TRIAL_RESAMPLES = 59  # for each remedy; a split needs more, since the groups share the level
SPLIT_RESAMPLES = 199


class Check(Shown):
    """What `check` returns.

    Attributes
    ----------
    pvalue : float or None
        Small if data like these would rarely come from the model; None where no valid test is known.
        A large value does not prove the model.
    findings : list of Finding
        Where the fit fails, strongest first. There are none if the check passes.
    """

    def __init__(self, fit: Fit, examination: Examination, effort: Effort) -> None:
        self._fit = fit
        self._examination = examination
        self._effort = effort
        self.pvalue: float | None = examination.test.pvalue if examination.test else None
        self.findings: list[Finding] = examination.findings

    @cached_property
    def advice(self) -> list[Advice]:
        """The remedies after which the check passes. They are tried when this is first asked for."""
        return advise(self, None, {}, self._effort.progress)

    def summary(self) -> Summary:
        """Describe the result.

        Returns
        -------
        str
            The verdict, the findings and the advice, a line each.
        """
        return Summary("\n".join(report(self, self.advice)))

    def __repr__(self) -> str:
        test = "no test" if self.pvalue is None else f"pvalue={self.pvalue:.3g}"
        return f"<Check: {test}, findings: {', '.join(each.kind for each in self.findings) or 'none'}>"


def check(
    fit: Fit, *, n_resamples: int = 999, rng: Any = None, workers: Workers = 1, progress: Progress = None
) -> Check:
    """Test whether a fit's model suits its data, and say where it does not and what would help.

    Parameters
    ----------
    fit : Fit
        The result of a ``fit_*`` function.
    n_resamples : int, default 999
        The most samples that are drawn from the fit. Data that fit need only a few dozen.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. A seed gives the same result whatever the workers.
    workers : int or callable, default 1
        A number of processes, −1 for one a core, or a function like `map`.
    progress : callable, optional
        Called as ``progress(done, total)``. An exception from it cancels the run.

    Returns
    -------
    Check
        With `pvalue`, `findings`, `advice` and `summary`.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> x = [0] * 12 + [value + 2 for value in lcd.example("gumbel25")["x"]]
    >>> result = lcd.check(lcd.fit_log_concave(x), n_resamples=99, rng=0)
    >>> result.findings[0].kind, result.findings[0].low
    ('heap', 0.0)
    """
    require_fit(fit, "check")
    seed = int(np.random.default_rng(rng).integers(2**63))  # one number, so that advice can be tried later
    effort = Effort(validation.count(n_resamples, "n_resamples"), seed, workers, progress)
    return Check(fit, examine(fit, effort), effort)


def examine(fit: Fit, effort: Effort) -> Examination:
    found = inference_for(fit).examine(effort)
    return found._replace(findings=hinted(found.findings, solution_of(fit).observations))


def parts_of(result: Check) -> tuple[Fit, Examination]:
    return result._fit, result._examination  # noqa: SLF001


def advise(
    result: Check, rows: Observations | None, groups: Mapping[str, Any], progress: Progress
) -> list[Advice]:
    """Try each remedy for the check's findings, and return those after which it passes.

    `rows` are the observations as they were given, and `groups` has a label for each, by the name of a column.
    Without them, the fit's own distinct rows are taken.
    """
    fit, effort = result._fit, result._effort  # noqa: SLF001
    if not (findings := result.findings):
        return []
    solution, model = solution_of(fit), inference_for(fit)
    rows = solution.observations if rows is None else rows
    given: list[Advice] = []
    heaps, own = model.without_heaps(findings), model.own_remedies(findings)
    for remedy in remedies(solution, findings, groups, heaps, own):
        if remedy.model and any(remedy_of(each).model is remedy.model for each in given):
            continue  # the simplest form of that model has passed
        most = min(effort.n_resamples, SPLIT_RESAMPLES if remedy.group else TRIAL_RESAMPLES)
        trial = partial(examine, effort=effort._replace(n_resamples=most, progress=progress))
        if outcome := tried(remedy, solution, rows, groups, trial):
            given.append(outcome)
    return given


def verdict(result: Check) -> tuple[str, str]:
    """A heading, and the evidence for it."""
    fit, (test, findings, remark) = parts_of(result)
    remark = " ".join(filter(None, (remark, how_recorded(fit), solution_of(fit).shortfall)))
    shape = solution_of(fit).model.assumption
    if test is None:
        return "There is no test for these data", remark
    drawn = len(test.null_distribution)
    worse = as_extreme(test.statistic, test.null_distribution)
    # The p-value is above the plain share of those samples, which a reader who divides would take for a slip.
    raised = ", with a safety margin" * (0 < worse < drawn)
    pvalue = f"p = {test.pvalue:.2g}{raised}"
    tally = f"Of {drawn:,} samples drawn from the fit, {worse or 'none'} fitted as badly ({pvalue})."
    if findings and findings[0].kind == "reference":
        return "The reference does not suit the data", remark
    if test.pvalue <= LEVEL:
        return f"{shape[0].upper()}{shape[1:]} is not plausible", f"{tally} {remark}".strip()
    caution = f"That does not prove it: with {fit.n:,.0f} observations, a mild departure would go unnoticed."
    return f"No evidence against {shape}", f"{tally} {caution} {remark}".strip()


def how_recorded(fit: Fit) -> str:
    """The facts under which the fit is checked, and a rounding that seems to be missing from them."""
    observations = solution_of(fit).observations
    stated = [f"{heading.capitalize()}: {words}." for heading, words in statements(observations).items()]
    return " ".join([*stated, coarse_grid(observations)]).strip()


def report(result: Check, given: list[Advice]) -> list[str]:
    heading, evidence = verdict(result)
    lines = [f"{heading}. {evidence}", *(f"  Found: {finding.text}" for finding in result.findings)]
    for each in given:
        lines.append(f"  Advice: {each.text}")
        if code := remedy_of(each).code:
            lines.append(f"    In Python, with any weights as before: {code}")
    return lines + ["  No remedy that was tried makes the check pass."] * bool(result.findings and not given)
