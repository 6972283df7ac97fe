"""A program that was written against a release still gets that release's results."""

import json
from pathlib import Path

import pytest
from release import program_610e1dd, program_c82cb7c

PROGRAMS = {"610e1dd": program_610e1dd, "c82cb7c": program_c82cb7c}
RELEASED = {
    release: json.loads(Path(__file__).with_name(f"{release}.json").read_text(encoding="utf-8"))
    for release in PROGRAMS
}

# A censored fit converges to a gap of 1e-7 in its objective's gradient, and a likelihood that is nearly
# flat leaves its curve that much less certain. Every other fit is exact but for rounding.
TOLERANCES = {
    "610e1dd": dict.fromkeys(["censored", "inference", "commands"], 1e-5),
    "c82cb7c": dict.fromkeys(RELEASED["c82cb7c"], 1e-5),  # nearly every part has a censored fit
}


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


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASED for name in RELEASED[release]]
)
@pytest.mark.slow
def test_the_program_gives_what_it_gave(release, name):
    program, tolerance = PROGRAMS[release], TOLERANCES[release].get(name, 1e-7)
    now = program.plain(program.PARTS[name]())
    assert list(differences(now, RELEASED[release][name], tolerance, name)) == []
