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
    lab.press("First step", 0)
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
    assert lab.story(0).startswith("This is the optimum")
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
        assert output.locator(".lcd-counter").inner_text() == "step 0"
        assert output.locator(".lcd-panel").count() == 2
        visitor.page.goto("about:blank")
