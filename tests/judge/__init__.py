"""Holds the words of a frame against its picture. It knows the user's data, and nothing of the solver.

A rule is a pattern and a check of what the pattern claims. Every sentence must meet a rule, and every
number in it must lie within one. What a sentence says of a shape must be seen in the views that are shown.
"""

import re

import numpy as np

from . import bends, censored, framing, gains, icma, mixtures, plain_words, score  # noqa: F401  (their rules)
from .every_frame import CHECKS
from .rules import RULES, Given, Objection, require

__all__ = ["RULES", "Given", "Objection", "judge", "read"]

MISCOUNTED = re.compile(r"\b(these|are) 1 | [01] (\w+ )?(knot|place|piece|step|level|other|iteration)s\b")
RETIRED = re.compile(r"kink|objective", re.IGNORECASE)


def judge(screen, given):
    """Raises an Objection, or returns the rules that the frame has met."""
    met, checked = read(screen, given)
    for sentence in re.finditer(r"\S.*?[.?](?= |$)", screen.words):
        require(checked[slice(*sentence.span())].any(), f"no rule reads: {sentence[0]}")
    digits = re.finditer(r"\d", screen.words)
    require(all(checked[digit.start()] for digit in digits), "no rule reads a number")
    return met


def read(screen, given):
    """Checks what the rules can read. Returns those rules, and for each letter whether one has read it."""
    words = screen.words
    require(not MISCOUNTED.search(words), "bad grammar")
    require(not RETIRED.search(words), "the screen's words are bend and score")
    checked, met = np.zeros(len(words), bool), set()
    for pattern, (check, lines) in RULES.items():
        for match in pattern.finditer(words):
            require(not lines or screen.frame["line"] in lines, f"another line is highlighted: {match[0]}")
            check(screen, given, *match.groups())
            checked[slice(*match.span())] = True
            met.add(pattern)
    for check in CHECKS:
        check(screen, given)
    return met, checked
