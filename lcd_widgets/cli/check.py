"""`lcd-widgets check`: fit a file, and say whether the model suits it, where not, and what would help."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict

from ..fits.fit import solution_of
from ..inference import check as diagnosis
from ..inference.diagnosis.advice import remedy_of
from . import fit as fitting
from .bar import bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    fitting.add_arguments(parser)
    test = parser.add_argument_group("the test")
    test.add_argument(
        "--resamples", type=int, metavar="N", help="at most so many simulated samples (default: 999)"
    )
    test.add_argument("--seed", type=int, default=0, help="for the simulation (default: 0)")
    test.add_argument("--workers", type=int, default=1, metavar="N", help="processes; -1 for one a core")


def run(options: argparse.Namespace) -> None:
    if options.seed < 0:
        raise ValueError(f"--seed must be zero or more, not {options.seed}.")
    fit, account = fitting.fitted(options)
    resamples = 999 if options.resamples is None else options.resamples
    with bar("Testing") as progress:
        result = diagnosis.check(
            fit, n_resamples=resamples, rng=options.seed, workers=options.workers, progress=progress
        )
    with bar("Trying remedies") as progress:
        groups = account.dataset.groups() if result.findings else {}
        advice = diagnosis.advise(result, account.dataset.unnamed, groups, progress)
    if not options.json:
        print(*diagnosis.report(result, advice), sep="\n")
        return
    heading, evidence = diagnosis.verdict(result)
    report = {
        "model": solution_of(fit).model.name,
        "n": fit.n,
        "pvalue": result.pvalue,
        "verdict": f"{heading}. {evidence}".strip(),
        "findings": [asdict(finding) for finding in result.findings],
        "advice": [
            {"text": each.text, "pvalue": each.pvalue, "code": remedy_of(each).code} for each in advice
        ],
        "reading": account.as_json(),
    }
    print(json.dumps(report, allow_nan=False))
