import json

import pages
import pytest


@pytest.fixture
def lab(visitor, tmp_path):
    pages.write_notebook(
        tmp_path / "two.ipynb",
        "import lcd_widgets as lcd; first = lcd.explore([1, 2, 2.5, 3, 3.2, 4, 7]); first",
        "lcd.explore()",
        "print('python sees', first.step); first.step = 1",
    )
    visitor.page.set_viewport_size({"width": 1500, "height": 2200})
    with pages.jupyterlab(tmp_path) as server:
        visitor.page.goto(f"{server.url}lab/tree/two.ipynb")
        yield visitor
        visitor.page.goto("about:blank")


def run(lab, cell):
    lab.page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    lab.page.evaluate(
        """(cell) => {
            jupyterapp.shell.currentWidget.content.activeCellIndex = cell;
            return jupyterapp.commands.execute("notebook:run-cell");
        }""",
        cell,
    )


def test_two_explorers_are_independent_and_survive_a_restart(lab, tmp_path):
    run(lab, 0)
    run(lab, 1)
    lab.player(1).wait_for()
    assert lab.drawn("curve", "x", 0)[-1] == 7
    second = lab.story(1)
    lab.go(1)
    assert lab.story(0).startswith("Start")
    assert lab.story(1) == second

    run(lab, 2)
    lab.page.get_by_text("python sees 0").wait_for()
    lab.page.wait_for_selector(".lcd-player[data-drawn='1']")
    assert lab.story(0).startswith("A knot enters")

    old = lab.player(0).element_handle()
    lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    run(lab, 0)
    lab.page.wait_for_function("(node) => !node.isConnected", arg=old)
    lab.page.locator(".jp-Cell").first.locator(".lcd-player[data-drawn]").wait_for()
    assert lab.story(0).startswith("The density is highest at")
    lab.choose("Source", "Simulate")
    before = lab.drawn("curve", "x")
    lab.nudge("seed")
    assert lab.drawn("curve", "x") != before

    # More than a stock server's websocket takes in one message.
    (tmp_path / "large.csv").write_text("x\n" + "1.000000000\n2.000000000\n4.500000000\n" * 400_000)
    lab.select("Source", "Upload")
    lab.upload(tmp_path / "large.csv")
    assert lab.drawn("rug", "x0") == [1, 2, 4.5]


def test_an_explorer_fits_the_pane_of_a_small_screen(visitor, tmp_path):
    calls = [
        "",
        "[1, 2, 2.5, 3, 7]",
        "link='example=teaching_em'",
        "link='example=teaching', show=['curve', 'kinks']",
    ]
    pages.write_notebook(
        tmp_path / "pane.ipynb", *(f"import lcd_widgets as lcd; lcd.explore({c})" for c in calls)
    )
    with pages.jupyterlab(tmp_path) as server:
        visitor.page.goto(f"{server.url}lab/tree/pane.ipynb")
        for cell in range(len(calls)):
            run(visitor, cell)
            output = visitor.page.locator(".jp-Cell").nth(cell).locator(".lcd-explorer")
            output.scroll_into_view_if_needed()
            output.locator(".lcd-player[data-drawn]").wait_for()
            assert output.bounding_box()["height"] <= 647, calls[cell]
            large = output.locator(".lcd-canvas").first.bounding_box()
            if "show" not in calls[cell]:
                assert large["width"] * large["height"] > 934 * 647 / 4, calls[cell]
        assert output.locator(".lcd-counter").inner_text() == "step 0"
        assert output.locator(".lcd-panel").count() == 2
        visitor.page.goto("about:blank")


def drawn_in(visitor, cell):
    output = visitor.page.locator(".jp-Cell").nth(cell).locator(".lcd-player[data-drawn]")
    output.wait_for()
    return output


def test_reruns_share_bokeh_and_a_reopened_notebook_draws(visitor, tmp_path):
    page, path = visitor.page, tmp_path / "again.ipynb"
    settings = tmp_path / ".jupyter/lab/user-settings/@jupyter-widgets/jupyterlab-manager"
    settings.mkdir(parents=True)
    (settings / "plugin.jupyterlab-settings").write_text('{"saveState": true}')
    pages.write_notebook(
        path,
        "import lcd_widgets as lcd, numpy as np; x = np.random.default_rng(0).normal(size=1000)\n"
        "first = lcd.explore(x); first",
        "for _ in range(2): lcd.explore(x)\nlcd.explore(x)",
        "first.close()",
    )
    page.set_viewport_size({"width": 1500, "height": 2200})
    with pages.jupyterlab(tmp_path) as server:
        page.goto(f"{server.url}lab/tree/again.ipynb")
        for cell in (0, 1):
            run(visitor, cell)
            drawn_in(visitor, cell)
        curve = visitor.drawn("curve")
        page.evaluate("jupyterapp.commands.execute('docmanager:save')")
        [saved] = json.loads(path.read_text())["metadata"]["widgets"].values()
        states = [each["state"] for each in saved["state"].values()]
        assert sum("lcd-explorer" in state.get("_dom_classes", []) for state in states) == 4
        assert sum(len(json.dumps(state)) > 100_000 for state in states) == 2  # BokehJS, and the scene

        run(visitor, 2)
        page.locator(".jp-Cell").first.locator(".lcd-player").wait_for(state="detached")
        page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 0")
        page.evaluate("jupyterapp.commands.execute('notebook:clear-cell-output')")
        page.evaluate("jupyterapp.commands.execute('docmanager:save')")
        page.reload()
        drawn_in(visitor, 1)
        assert visitor.drawn("curve") == curve
        visitor.tab("Check my data")
        visitor.verdict("log-concav")

        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        page.reload()  # now there is only the saved state
        drawn_in(visitor, 1)
        assert visitor.drawn("curve") == curve
        visitor.go(1)
        assert visitor.story().startswith("Start")
        page.goto("about:blank")


def test_notebook_7_draws_refits_and_downloads(visitor, tmp_path):
    pages.write_notebook(
        tmp_path / "seven.ipynb", "import lcd_widgets as lcd; lcd.explore(link='family=normal')"
    )
    with pages.notebook_7(tmp_path) as server:
        visitor.page.goto(f"{server.url}notebooks/seven.ipynb")
        run(visitor, 0)
        drawn_in(visitor, 0)
        before = visitor.drawn("curve", "x")
        visitor.nudge("seed")
        assert visitor.drawn("curve", "x") != before

        # VS Code learns of a download in this way, and so only from an anchor that is in the document.
        visitor.page.evaluate(
            "document.body.addEventListener('click', ({target}) => { window.saved ||= target.download; })"
        )
        assert "lcd-player" in visitor.download("A handout of this run").read_text(encoding="utf-8")
        assert visitor.page.evaluate("window.saved").endswith(".html")
        visitor.page.goto("about:blank")
    # Notebook 7.7 itself throws this while it loads its settings, before any cell has run.
    visitor.errors[:] = [
        each for each in visitor.errors if not ("'schema'" in each and "notebook_core" in each)
    ]
