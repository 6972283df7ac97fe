"""`lcd-widgets site`: its flags, its refusals and what its pages hold. tests/browser/test_site.py plays them."""

import base64
import json
import re
import zlib

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.data import bundled
from lcd_widgets.fits.models import MODELS
from lcd_widgets.widgets.site import entries, packing, pages
from lcd_widgets.widgets.site.linked import opening_of

MARKS = [41.25, 52.5, 55.75, 58.0, 61.5, 64.25, 70.0, 83.5]


def unpacked(text):
    return json.loads(zlib.decompress(base64.b64decode(text)))


def content_of(path):
    return unpacked(re.search(r'playPacked\("(.*?)"\)', path.read_text(encoding="utf-8"))[1])


def numbers_in(scene):
    arrays = map(base64.b64decode, filter(None, scene["arrays"]))
    return {float(number) for each in arrays for number in np.frombuffer(each[:-1], f"<f{each[-1]}")}


@pytest.fixture
def site(tmp_path, monkeypatch, capsys):
    """Runs the command without the examples and the tour, which take nearly all of its time."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(entries, "examples", list)
    monkeypatch.setattr(pages, "tour_page", bytes)
    rows = "".join(f"Pupil{number},{mark}\n" for number, mark in enumerate(MARKS))
    (tmp_path / "marks.csv").write_text(f"surname,mark\n{rows}")
    lcd.fit_gaussian_ratio(MARKS, loc=60, scale=5).save("saved.json")

    def run(*arguments):
        try:
            status = main(["site", "out", *arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_every_example_is_listed_with_every_method():
    listed = [page.name for entry in entries.examples() for page in entry.pages]
    models = {name: MODELS[example.model] for name, example in bundled.EXAMPLES.items()}
    assert sorted(listed) == sorted(f"{name}-{each}.html" for name in models for each in models[name].methods)


@pytest.mark.parametrize("name", entries.TEACHING_LINES)
def test_a_teaching_examples_line_has_its_size(name):
    assert int(entries.TEACHING_LINES[name].split()[0]) == len(bundled.load(name).observations)


@pytest.mark.slow
@pytest.mark.parametrize(
    "link", ["method=active-set", "family=gamma&n=12&seed=3", "example=teaching_entry&entry=none"]
)
def test_a_link_means_what_it_means_to_the_dashboard(link):
    explorer = lcd.explore(link=link)
    explorer.close()
    fit = opening_of(f"https://example.org/stats/?{link}&utm_source=mail").run.fit
    assert (fit.n, fit.log_likelihood, len(fit.trace)) == (
        explorer.fit.n,
        explorer.fit.log_likelihood,
        len(explorer.fit.trace),
    )


@pytest.mark.slow
def test_it_publishes_what_it_says_and_withdraws_it(site, tmp_path):
    out = tmp_path / "out"
    status, said, progress = site("--file", "marks.csv", "--title", "../Marks", "--file=saved.json")
    assert status == 0
    assert "1/4 ../Marks" in progress
    assert "marks.csv, in added-1-textbook.html and added-1-active-set.html. 8 rows of 'mark'" in said
    assert "saved.json, in added-2-" in said
    assert {each.name for each in tmp_path.iterdir()} == {"out", "marks.csv", "saved.json"}
    for page in out.glob("added-*"):
        content = content_of(page)
        assert numbers_in(content["scene"]) >= set(MARKS)
        text = page.read_text(encoding="utf-8").partition("playPacked")[0] + json.dumps(content)
        assert not re.search(r"Pupil|surname|marks\.csv", text)
    assert "Gaussian tail inflation" in (out / "added-2-active-set.html").read_text(encoding="utf-8")

    status, said, _ = site()
    assert "Removed added-1-textbook.html" in said
    assert "no data of yours" in said
    assert not list(out.glob("added-*"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--link example=nothing", "--link example=nothing: example is 'nothing'"),
        ("--link example=teaching&metod=icma", "did you mean 'method'"),
        ("--link marks.csv", "none of the dashboard's keys"),
        ("--link example=teaching&tab=check", "tab=check needs Python"),
        ("--link example=teaching&mode=turn", "mode=turn needs Python"),
        ("--link example=teaching --column mark", "go after their --file"),
        ("--title Marks --file marks.csv", "--title goes after"),
        ("--file marks.csv --title=", "a title has 1 to"),
        ("--file", "required: file"),
        ("--file absent.csv", "absent.csv: No such file"),
        ("--file marks.csv --column age", "--file marks.csv: .*'age'"),
        ("--file marks.csv --json", "--json belongs to"),
        ("--file saved.json --column mark", "no flag but --title"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(site, tmp_path, arguments, cause):
    status, _, error = site(*arguments.split())
    assert status != 0
    assert re.search(cause, error)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_doubt_is_told_to_the_lecturer_alone_or_stops_the_command(site, tmp_path):
    (tmp_path / "coded.csv").write_text("\n".join(map(str, ["mark", *MARKS, -999])))
    assert site("--file", "coded.csv", "--strict")[0] == 1
    assert "Doubt: In 'mark', -999" in site("--file", "coded.csv")[1]
    assert "-999" not in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")


def test_a_file_in_the_way_is_found_before_any_page_is_made(site, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "index.html").write_text("My course")
    status, _, error = site("--file", "saved.json")
    assert status == 1
    assert "Nothing was written" in error
    assert "1/2" not in error
    assert [each.read_text() for each in (tmp_path / "out").iterdir()] == ["My course"]


@pytest.mark.slow
def test_a_run_that_is_too_large_loses_m_steps_and_then_steps(monkeypatch):
    monkeypatch.setattr(packing, "MOST_M_STEPS", 2)
    opening = opening_of("example=teaching_em&step=14")
    forms = [packing.packed_within(10**9, opening)]
    for _ in range(4):
        forms.append(packing.packed_within(len(forms[-1]) - 1, opening))
    whole, *_, thinned = contents = list(map(unpacked, forms))
    assert [len(each["mSteps"]) for each in contents] == [2, 1, 0, 0, 0]
    assert contents[2]["scene"] == whole["scene"]
    frames, kept = whole["scene"]["frames"], thinned["scene"]["frames"]
    assert len(kept) < len(frames)
    assert (kept[0], kept[-1]) == (frames[0], frames[-1])
    assert 14 in [frame["step"] for frame in kept]
    with pytest.raises(ValueError, match="too large for a page"):
        packing.packed_within(1000, opening)
