"""What a rule is, and how it reads numbers."""

import re
from typing import NamedTuple

import numpy as np

VISIBLE = 6  # pixels
NUMBER = r"−?(?:∞|\d+(?:,\d{3})*(?:\.\d+)?(?:×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)"
PARTS = {
    "<n>": f"({NUMBER})",
    "<places>": f"({NUMBER}(?:(?:, | and ){NUMBER})*(?: more places)?)",
    "<share>": f"((?:over )?{NUMBER})%",
}
PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ",")
RULES = {}


class Given(NamedTuple):
    """What the user knows. Inside an M-step that is only the sign."""

    sign: int  # of a permitted change of slope
    left: np.ndarray | None = None
    right: np.ndarray | None = None
    weights: np.ndarray | None = None
    entry: np.ndarray | None = None


class Objection(AssertionError):
    pass


def require(condition, complaint):
    if not condition:
        raise Objection(complaint)


def rule(pattern, *lines):
    """`lines` are the beats in which the words may stand, if not in all."""
    for name, part in PARTS.items():
        pattern = pattern.replace(name, part)

    def register(check):
        RULES[re.compile(pattern)] = check, lines
        return check

    return register


def value(text):
    return float(text.translate(PLAIN).replace("×10", "e").replace("∞", "inf"))


def last_digit(text):
    mantissa, _, exponent = text.translate(PLAIN).partition("×10")
    return 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))


def is_amount(text, drawn, digits=2):
    return abs(value(text) - drawn) <= 0.505 * 10.0 ** (1 - digits) * abs(drawn)


def is_share(text, drawn):
    if text.startswith("over"):
        return 0.99 < drawn <= 1 + 1e-6
    return abs(value(text) - 100 * drawn) <= 0.505 * last_digit(text)


def is_place(text, drawn):
    return np.abs(value(text) - drawn) <= 0.505 * last_digit(text) + 1e-7 * np.abs(drawn)
