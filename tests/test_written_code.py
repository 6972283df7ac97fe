"""The code in the lessons, their solutions, the README and the manual runs."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from lcd_widgets.cli import main

ROOT = Path(__file__).parents[1]
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(text, language="python"):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.served
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_no_outputs_and_runs_with_its_solutions(path):
    lesson = nbformat.read(path, 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in lesson.cells)
    lesson.cells += [nbformat.v4.new_code_cell(code) for cell in lesson.cells for code in blocks(cell.source)]
    NotebookClient(lesson, timeout=60).execute()  # see `pages.voila`
    states = lesson.metadata.widgets["application/vnd.jupyter.widget-state+json"]["state"].values()
    outputs = [output for widget in states for output in widget["state"].get("outputs", [])]
    kinds = {output["output_type"] for output in outputs}  # interact keeps errors to itself
    assert kinds == ({"stream"} if "interact" in path.read_text(encoding="utf-8") else set())

    workers = [each["state"] for each in states if "lcd-worker" in each["state"].get("_dom_classes", [])]
    layouts = lesson.metadata.widgets["application/vnd.jupyter.widget-state+json"]["state"]
    shown = {layouts[each["layout"].removeprefix("IPY_MODEL_")]["state"]["display"] for each in workers}
    assert shown == {"none"}  # no progress bar is left
    for cell in lesson.cells:
        if cell.cell_type == "code" and cell.source.splitlines()[-1].startswith("lcd.explore("):
            assert "<img" in cell.outputs[-1].data["text/html"]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
@pytest.mark.slow
def test_a_page_has_working_code_and_links(path, tmp_path):
    text = path.read_text(encoding="utf-8")
    for target in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (path.parent / target).exists()
    if code := blocks(text):
        subprocess.run(
            [sys.executable, "-W", "error::UserWarning", "-c", "\n".join(code)], cwd=tmp_path, check=True
        )


def test_copying_the_lessons_keeps_a_students_edits(tmp_path):
    folder = tmp_path / "my" / "lessons"
    assert main(["lessons", str(folder)]) == 0
    (folder / LESSONS[0].name).write_text("mine")
    (folder / LESSONS[1].name).unlink()
    assert main(["lessons", str(folder)]) == 0
    assert {path.name for path in folder.iterdir()} == {"dashboard.ipynb", *(path.name for path in LESSONS)}
    assert (folder / LESSONS[0].name).read_text() == "mine"
    assert (folder / LESSONS[1].name).read_bytes() == LESSONS[1].read_bytes()
