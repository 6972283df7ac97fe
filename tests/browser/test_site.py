"""A static site as a student meets it: from a disk, and under a path of a plain server."""

import sys
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np
import pages
import pytest

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.data import bundled
from lcd_widgets.widgets.site import entries

TITLE = '</title><script>die()</script> & "{week}" 3'
LARGEST = "leukemia_z-textbook.html"  # whole, its scene alone would take over 4 MB
SOME = ("teaching_em-em.html", "teaching_em-accelerated.html", LARGEST)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With a few of the examples' pages, since all take a minute."""
    root = tmp_path_factory.mktemp("host")
    np.savetxt(root / "large.csv", np.random.default_rng(0).gamma(3, size=50_000))
    some = [
        entry._replace(pages=kept)
        for entry in entries.examples()
        if (kept := [page for page in entry.pages if page.name in SOME])
    ]
    added = ["--link", "example=teaching&step=4&view=all", "--title", TITLE, "--file", root / "large.csv"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(entries, "examples", lambda: some)
        assert main(["site", str(root / "my course" / "stats"), *map(str, added)]) == 0
    return root / "my course" / "stats"


@pytest.fixture(params=["disk", "server"])
def address(request, folder):
    if request.param == "disk":
        yield f"{folder.as_uri()}/"
        return
    port = pages.free_port()
    command = [sys.executable, "-m", "http.server", str(port), "--bind", "127.0.0.1"]
    with pages.server(command, port, cwd=folder.parents[1]) as server:
        yield f"{server.url}my%20course/stats/"


def follow(visitor, name):
    visitor.page.get_by_role("link", name=name).first.click()
    visitor.page.wait_for_load_state()


def position(visitor):
    return visitor.player().evaluate("(node) => [node.player.frame.step, node.player.view]")


def test_from_the_index_through_the_tour_to_an_m_step(visitor, address):
    page, asked, failed = visitor.page, [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("requestfailed", lambda request: failed.append(request.url))
    page.on("response", lambda response: response.status >= 400 and failed.append(response.url))
    page.goto(f"{address}index.html")
    assert "Golub et al. (1999), from the R package multtest (LGPL)" in page.inner_text("main")
    follow(visitor, "Start with the tour")
    assert visitor.story().startswith("Why not a histogram?")
    visitor.open(f"{address}tour.html?step=-1")
    assert visitor.story().startswith("Now step through the examples")
    assert "Your own data" not in page.inner_text("body")
    follow(visitor, "The examples")
    follow(visitor, "Accelerated")
    assert page.get_by_text("you need Python").count() == 1
    follow(visitor, "EM")
    visitor.player().wait_for()
    assert visitor.fits_without_scrolling()
    visitor.key(*["ArrowRight"] * 4)
    page.get_by_role("button", name="Open this M-step").click()
    assert visitor.story().startswith("Which density fits the E-step's weights best?")
    follow(visitor, "All examples")
    assert page.url == f"{address}index.html"
    assert [url for url in asked if not url.startswith(address)] == []
    assert failed == []


def test_an_added_run_opens_as_its_link_says_and_its_address_follows(visitor, folder):
    visitor.page.goto((folder / "index.html").as_uri())
    assert visitor.page.locator("li strong").first.inner_text() == TITLE
    follow(visitor, "Textbook")
    assert position(visitor) == [4, "all"]
    assert visitor.page.title() == visitor.page.inner_text("h1") == TITLE
    visitor.press("Last step")
    fit = lcd.fit_log_concave(bundled.columns("teaching")["x"])
    x, density = visitor.drawn("density", "x"), visitor.drawn("density")
    np.testing.assert_allclose(density[5:-5], fit.pdf(x[5:-5]), rtol=1e-3)
    visitor.press("One picture")
    there = position(visitor)
    visitor.page.wait_for_url(f"**/*?step={there[0]}&view=calm")
    assert position(visitor.open(visitor.page.url)) == there


@pytest.mark.parametrize("name", [LARGEST, "added-2-active-set.html"])
def test_a_first_visit_to_a_large_run_is_under_3_mb_and_all_of_it_is_there(visitor, folder, name):
    asked = []
    visitor.page.on("request", lambda request: asked.append(request.url))
    visitor.page.set_viewport_size({"width": 390, "height": 800})
    visitor.open(f"{(folder / name).as_uri()}?step=-1")
    loaded = [folder / url2pathname(urlsplit(url).path) for url in asked]
    assert len(loaded) == 4
    assert sum(path.stat().st_size for path in [folder / "index.html", *loaded]) < 3_000_000
    assert visitor.player().get_attribute("data-line") == "answer"
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 390
    missing = """(node) => {
        const { frames, fixed, arrays } = node.player.scene;
        const holes = (part) => Object.entries(part ?? {}).flatMap(([name, each]) =>
            typeof each === "number" ? (arrays[each] ? [] : [name]) : name === "text" ? [] : holes(each));
        return holes([fixed, frames.map(({ data, tool }) => [data, tool?.keys, tool?.corners])]);
    }"""
    assert visitor.player().evaluate(missing) == []
