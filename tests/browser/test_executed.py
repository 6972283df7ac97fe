"""A notebook that nbconvert has executed is complete, even with no network."""

import subprocess
import sys

import pages


def test_an_exported_page_has_finished_verdicts_and_pictures(visitor, tmp_path):
    pages.write_notebook(
        tmp_path / "report.ipynb",
        "import lcd_widgets as lcd; lcd.explore(link='family=normal&n=100&seed=2&tab=check')",
        "lcd.explore(link='family=normal&n=25&tab=compare')",
        "lcd.explore({'<b>wait</b>': [1, 2, 2.5, 3, 7]}, show=['curve', 'gain'])",
    )
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", "report.ipynb"]
    subprocess.run(command, cwd=tmp_path, check=True)
    visitor.page.goto((tmp_path / "report.html").as_uri())
    check, compare, compact, end = visitor.page.locator(".lcd-snapshot:visible").all()
    for tested in (check, compare):
        assert "p = " in tested.locator("p").inner_text()
    assert compact.locator("p").inner_text().startswith("Start with a straight line")
    assert end.locator("p").inner_text().startswith("This is the optimum")
    assert compact.locator("img").count() == 2
    assert "<b>wait</b>" in compact.locator("img").first.get_attribute("alt")
    for picture in visitor.page.locator(".lcd-snapshot img").all():
        assert picture.evaluate("(image) => image.naturalWidth") > 0
    visitor.outside.clear()  # nbconvert's page asks for its widget manager and MathJax, and got neither
