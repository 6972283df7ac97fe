from pathlib import Path

import numpy as np
import openpyxl
import pages

import lcd_widgets as lcd

TABLES = Path(__file__).parents[1] / "data" / "tables"


def test_uploads_of_every_kind_and_a_download_that_loads_again(dashboard, tmp_path):
    page = dashboard.page
    dashboard.select("Source", "Upload")
    (tmp_path / "<i>.csv").write_bytes(
        "Ort;<img src=x onerror=die()> Größe\r\na;1,5\r\nb;2,25\r\na;NA\r\nb;4,5\r\n".encode("cp1252")
    )
    dashboard.upload(tmp_path / "<i>.csv")
    assert dashboard.drawn("rug", "x0") == [1.5, 2.25, 4.5]
    page.get_by_text("<i>.csv: 3 rows of '<img src=x onerror=die()> Größe'. Left out 1 row").wait_for()
    assert page.locator(".lcd-explorer img").count() == 0

    (tmp_path / "broken.csv").write_text("x\n1\n2\nthree\n4\n")
    page.get_by_label("Data file").set_input_files(tmp_path / "broken.csv")
    page.get_by_text("'three' in row 4").wait_for()
    assert dashboard.drawn("rug", "x0") == [1.5, 2.25, 4.5]

    book = openpyxl.Workbook()
    for row in [("Days", "Status"), (3, "dead"), (5, "alive"), (8, "dead"), (9, "dead"), (14, "alive")]:
        book.active.append(row)
    book.save(tmp_path / "trial.xlsx")
    dashboard.upload(tmp_path / "trial.xlsx")
    assert dashboard.drawn("exact", "x") == [3, 8, 9]
    fit = lcd.load_fit(dashboard.download("The fit (JSON)"))
    assert (
        fit.log_likelihood - lcd.fit_censored([3, 5, 8, 9, 14], [3, np.inf, 8, 9, np.inf]).log_likelihood
        > -1e-6
    )
    assert fit.n == 5

    lines = "".join(f"{x:.17f};{x:.17f}\n" for x in np.random.default_rng(0).normal(size=1000))
    (tmp_path / "large.csv").write_text("x;y\n" + lines * 1250)
    assert (tmp_path / "large.csv").stat().st_size > 50e6
    with dashboard.new_scene():
        page.get_by_label("Data file").set_input_files(tmp_path / "large.csv")
        page.get_by_role("progressbar", name="Upload").wait_for()
    page.get_by_text("large.csv: 1,250,000 rows").wait_for()

    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(101_000_000)
    page.get_by_label("Data file").set_input_files(tmp_path / "huge.csv")
    page.get_by_text("the limit is 100 MB").wait_for()


def test_pasting_and_answering_a_question(dashboard):
    dashboard.select("Source", "Paste")
    dashboard.page.get_by_label("Pasted data").fill("1,5\n2,25\n4,5")
    dashboard.page.get_by_role("button", name="Use these data").click()
    dashboard.page.get_by_text("may be one number or 2").wait_for()
    dashboard.answer("Separator: none")
    assert dashboard.drawn("rug", "x0") == [1.5, 2.25, 4.5]


def test_a_doubt_is_answered_and_the_answer_undone(dashboard):
    page = dashboard.page
    dashboard.select("Source", "Upload")
    dashboard.upload(TABLES / "event-censor.csv")
    question = page.locator(".lcd-question")
    assert "'censor'" in question.inner_text()
    assert question.bounding_box()["y"] < dashboard.player().bounding_box()["y"]
    assert dashboard.fits_without_scrolling()
    guessed = dashboard.drawn("exact", "x")

    dashboard.answer(question.get_by_role("button").nth(1).inner_text())
    question.wait_for(state="detached")
    answered = dashboard.drawn("exact", "x")
    drawn = [np.round(times, 1).tolist() for times in sorted([guessed, answered])]
    assert drawn == [[3.5, 6.1, 9.2, 12.8, 21.7], [7.4, 15.3, 26.4]]
    page.get_by_text(f"8 rows used: {len(answered)} events, {len(guessed)} censored.").wait_for()

    with dashboard.new_scene():
        page.locator(".lcd-answers").get_by_role("button", name="is the event").click()
    question.wait_for()
    assert dashboard.drawn("exact", "x") == guessed


def test_a_detection_limit_is_typed_in(dashboard):
    dashboard.select("Source", "Paste")
    dashboard.page.get_by_label("Pasted data").fill("lead\n1.5\nND\n2.25\n4.5")
    dashboard.page.get_by_role("button", name="Use these data").click()
    limit = dashboard.control("Limit").locator("input")
    with dashboard.new_scene():
        limit.fill("0.5")
        limit.press("Enter")
    dashboard.page.get_by_text("4 rows used: 3 exact, 1 in an interval or below a limit.").wait_for()


def test_the_launcher_opens_a_file_and_serves_none(visitor, tmp_path):
    (tmp_path / "mine.csv").write_text("depth\n1\n2\n4.5\n")
    with pages.dashboard("mine.csv", cwd=tmp_path) as server:
        assert visitor.open(server.url).drawn("rug", "x0") == [1, 2, 4.5]
        assert not visitor.page.get_by_role("navigation", name="Chapters").is_visible()
        for path in ("mine.csv", "files/mine.csv", "voila/files/mine.csv"):
            assert pages.status_of(server.url + path) in (403, 404)
