"""Results and plots in JupyterLab, in a saved notebook and in exported pages."""

import json
import shutil

import nbformat
import pages
from nbconvert import HTMLExporter

import lcd_widgets as lcd

CELLS = (
    "import lcd_widgets as lcd; fit = lcd.fit_log_concave(lcd.example('reliability')['x']); fit",
    "lcd.plot(fit, band=True)",
    "for _ in range(2): display(lcd.plot(fit, 'cdf'))",
)
IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"


def wait_for(page, *, pictures, figures):
    """Static pictures that the browser could read, and live figures."""
    script = """([pictures, figures]) =>
        [...document.querySelectorAll("img[src^='data:image/svg'][alt*=against]")]
            .filter((image) => image.naturalWidth).length === pictures
        && document.querySelectorAll(".lcd-plot[data-drawn] .bk-Figure").length === figures"""
    page.wait_for_function(script, arg=[pictures, figures])


def command(page, name):
    page.evaluate("async (name) => { await jupyterapp.commands.execute(name); }", name)


def test_results_and_plots_survive_reruns_reloads_distrust_and_export(visitor, tmp_path):
    page, path = visitor.page, tmp_path / "plots.ipynb"
    pages.write_notebook(path, *CELLS)
    page.set_viewport_size({"width": 1300, "height": 2000})
    with pages.jupyterlab(tmp_path) as server:
        page.goto(f"{server.url}lab/tree/plots.ipynb")
        for _ in range(2):  # the second run discards the output that brought BokehJS
            page.wait_for_function(IDLE)
            command(page, "notebook:run-all-cells")
            wait_for(page, pictures=1, figures=3)
        command(page, "docmanager:save")
        saved = json.loads(path.read_text(encoding="utf-8"))
        sizes = [len(json.dumps(output)) for cell in saved["cells"] for output in cell["outputs"]]
        assert [size > 200_000 for size in sizes] == [False, True] + [False] * 2
        page.reload()
        wait_for(page, pictures=1, figures=3)

        # Any change outside Jupyter breaks the signature, so no script runs and the HTML is sanitised.
        foreign = shutil.copy(path, tmp_path / "foreign.ipynb")
        foreign.write_text(foreign.read_text(encoding="utf-8").replace("range(2)", "range(0, 2)"), "utf-8")
        page.goto(f"{server.url}lab/workspaces/other/tree/foreign.ipynb")
        wait_for(page, pictures=4, figures=0)
        assert "786" in page.locator(".lcd-card").inner_text()
        page.goto("about:blank")

    exporter = HTMLExporter(mathjax_url="", require_js_url="")
    page.set_content(exporter.from_notebook_node(nbformat.read(path, 4))[0])
    wait_for(page, pictures=1, figures=3)


def test_a_saved_plot_draws_on_its_own(visitor, tmp_path):
    lcd.plot(lcd.fit_log_concave([1, 2, 2.5, 4]), "H").save(tmp_path / "plot.html")
    visitor.page.goto((tmp_path / "plot.html").as_uri())
    wait_for(visitor.page, pictures=0, figures=1)


def test_the_figure_is_taken_away_as_a_file(dashboard):
    assert dashboard.download("The figure (PNG)").read_bytes().startswith(b"\x89PNG\r\n")
    dashboard.tab("Check my data")
    assert dashboard.download("The figure (PDF)").read_bytes().startswith(b"%PDF")
