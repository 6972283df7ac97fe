"""A program that was written against release 610e1dd still gets that release's results."""

import json
from pathlib import Path

import pytest
from release.program_610e1dd import PARTS, plain

RELEASED = json.loads(Path(__file__).with_name("610e1dd.json").read_text(encoding="utf-8"))

# A censored fit converges to a gap of 1e-7 in its objective's gradient, and a likelihood that is nearly
# flat leaves its curve that much less certain. Every other fit is exact but for rounding.
TOLERANCES = {"censored": 1e-5, "inference": 1e-5, "commands": 1e-5}


def differences(now, then, tolerance, where):
    """Later releases may add keys, but may not take away or change what was there."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(now.get(key, "(missing)"), value, tolerance, f"{where} / {key}")
    elif isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        for position, (new, old) in enumerate(zip(now, then, strict=True)):
            yield from differences(new, old, tolerance, f"{where} / {position}")
    elif now != (
        pytest.approx(then, rel=tolerance, abs=tolerance, nan_ok=True) if type(then) is float else then
    ):
        yield f"{where}: {now!r} was {then!r}"


@pytest.mark.parametrize("name", RELEASED)
@pytest.mark.slow
def test_the_program_gives_what_it_gave(name):
    assert list(differences(plain(PARTS[name]()), RELEASED[name], TOLERANCES.get(name, 1e-7), name)) == []
