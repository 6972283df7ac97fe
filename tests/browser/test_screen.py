"""The calm view, the plane and the tour, as a visitor meets them."""

import subprocess
from pathlib import Path

import numpy as np
import pages
import psutil
import pytest

import lcd_widgets as lcd

# A closed list shows one of its options, and a canvas shows the names of its axes.
WORDS = """(node) => {
    const texts = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const {parentElement: parent, data} = walker.currentNode;
        const shown = parent.matches("option:checked") ? parent.parentElement : parent;
        if (shown.checkVisibility({visibilityProperty: true})) texts.push(data);
    }
    for (const {figure: {plot}} of node.player.panels) texts.push(plot.below[0].axis_label, plot.left[0].axis_label);
    return texts.join(" ").split(/\\s+/).filter((word) => /[\\p{L}\\d]/u.test(word));
}"""
PLACES = """async ({player}) => {
    const places = new Set();
    for (player.move(-Infinity); ; player.move(1)) {
        await player.draw();
        await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
        const {canvas, figure, chosen} = player.panels[0], box = canvas.getBoundingClientRect();
        const {left, top, width, height} = figure.view.frame.bbox;
        places.add(JSON.stringify([chosen.name, box.left + left, box.top + top, width, height]));
        if (player.frame === player.scene.frames.at(-1)) return [...places];
    }
}"""


def large_share(visitor):
    box = visitor.player().locator(".lcd-canvas").first.bounding_box()
    return box["width"] * box["height"] / (1366 * 768)


def go_to(visitor, title):
    script = "({player}, title) => player.scene.frames.findIndex((f) => f.title === title) - player.position"
    visitor.player().evaluate("({player}, by) => player.move(by)", visitor.player().evaluate(script, title))
    visitor.settle()
    assert visitor.story().startswith(title)


def bend_at(visitor, knot):
    """Downward, of the curve in the large figure."""
    x, y = np.array(visitor.drawn("curve", "x")), np.array(visitor.drawn("curve"))
    return -np.diff(np.diff(y) / np.diff(x))[np.abs(x[1:-1] - knot).argmin()]


def test_the_tour_needs_only_the_arrow_keys_and_no_kernel_and_then_hands_over(visitor):
    with pages.dashboard() as server:
        page = visitor.open(server.url).page
        assert len(visitor.player().evaluate(WORDS)) <= 110
        assert large_share(visitor) >= 1 / 4
        chapters, stories = {}, set()
        for _ in visitor.beats():
            stories.add(visitor.story())
            chapters.setdefault(page.locator("nav [aria-current=true]").inner_text(), visitor.story())
            assert page.evaluate("document.documentElement.scrollHeight") <= 768
            visitor.key("ArrowRight")
        assert len(stories) == len(visitor.beats())
        assert len(chapters) == 7
        visitor.press("Intervals")
        assert visitor.story() == chapters["Intervals"]
        assert psutil.Process(server.pid).children() == []

        page.get_by_role("link", name="Your own data").click()
        page.get_by_text("Choose or drop").wait_for()
        page.locator(".lcd-opening").wait_for(state="detached")
        assert not page.get_by_role("navigation", name="Chapters").is_visible()
        assert len(visitor.player().evaluate(WORDS)) <= 110
        visitor.upload(Path(__file__).parents[1] / "cases" / "normal40.csv")
        assert len(visitor.drawn("rug", "x0")) == 40


def test_the_tour_under_a_plain_voila(visitor):
    notebook = Path(__file__).parents[2] / "notebooks" / "dashboard.ipynb"
    with pages.voila(notebook, stderr=subprocess.DEVNULL) as server:
        assert visitor.open(server.url).story().startswith("Why not a histogram?")
        assert large_share(visitor) >= 1 / 4
        visitor.key("ArrowRight")
        assert visitor.story().startswith("One assumption")
        visitor.page.get_by_role("link", name="Your own data").click()
        visitor.page.get_by_text("Choose or drop").wait_for()
        visitor.outside.clear()  # Voila's own page asks for icon fonts, and does without


def test_the_dark_theme_lasts_from_the_tour_into_the_dashboard(visitor, served):
    script = """({player}) => [player.panels[0].figure.plot.left[0].major_label_text_color, getComputedStyle(
        player.node.appendChild(Object.assign(document.createElement("i"), {style: "color: var(--lcd-paper)"}))
    ).color].map((colour) => Number(colour.match(/\\d+/)))"""
    tour = visitor.open(f"{served}?theme=dark").player().evaluate(script)
    visitor.page.get_by_role("link", name="Your own data").click()
    visitor.page.get_by_text("Choose or drop").wait_for()
    for ink, paper in (tour, visitor.player().evaluate(script)):
        assert paper < 50 < 200 < ink


def test_a_link_opens_calm_and_all_panels_are_a_click_and_a_link_key_away(visitor, served):
    page = visitor.open(f"{served}?example=teaching_waits").page
    assert not page.get_by_role("navigation", name="Chapters").is_visible()
    assert len(visitor.player().evaluate(WORDS)) <= 110
    visitor.go(visitor.beats().index("add"))
    assert visitor.views() == ["curve", "gain"]
    story, curve = visitor.story(), visitor.drawn("curve")
    visitor.press("All panels")
    assert (len(visitor.views()), visitor.story(), visitor.drawn("curve")) == (4, story, curve)
    visitor.take("A link to this picture")
    link = page.get_by_label("Link").input_value()
    assert "view=all" in link
    assert len(visitor.open(link).views()) == 4
    visitor.press("One picture")
    assert (visitor.views(), visitor.story()) == (["curve", "gain"], story)


def test_the_large_figure_of_every_model_is_large_and_never_moves(visitor, served):
    visitor.open(f"{served}?example=teaching")
    for example in ("waits", "signal", "gamma tails", "EM", "mixture"):
        visitor.choose("Example", f"Teaching: {example}")
        assert len(visitor.player().evaluate(PLACES)) == 1, example
        assert large_share(visitor) >= 1 / 4, example
        assert visitor.fits_without_scrolling(), example


def test_dragging_on_the_plane_of_a_handout_gives_the_curve_those_bends(handout):
    visitor = handout("example=teaching_waits")
    assert large_share(visitor) >= 1 / 4
    visitor.go(visitor.beats().index("part"))
    assert visitor.views() == ["curve", "plane"]
    axes = visitor.player().evaluate("({player}) => player.axes('plane')")
    knots = [float(axes[label].split()[-1]) for label in ("xLabel", "yLabel")]
    step = visitor.player().get_attribute("data-drawn")
    for bends, allowed in (((0.1, 0.04), True), ((0.2, -0.05), False)):
        visitor.drag(visitor.pixel_of(0.05, 0.05, panel=1), visitor.pixel_of(*bends, panel=1))
        assert [bend_at(visitor, knot) for knot in knots] == pytest.approx(bends, abs=0.002)
        assert visitor.readout().startswith("this curve is allowed" if allowed else "not allowed")
        assert visitor.drawn("offending", "x") == ([] if allowed else knots[1:])

    visitor.player().get_by_role("application").focus()
    visitor.key("ArrowLeft", *["ArrowUp"] * 12)
    moved = np.add(bends, [-np.ptp(axes["x"]) / 40, 12 * np.ptp(axes["y"]) / 40])
    assert [bend_at(visitor, knot) for knot in knots] == pytest.approx(moved, abs=0.002)
    assert visitor.readout() == "this curve is allowed"
    assert visitor.player().get_attribute("data-drawn") == step
    visitor.key("Escape", "ArrowRight")
    assert "leaves" in visitor.story()


def test_a_curve_bent_by_hand_has_its_true_score_and_meets_the_constraint(visitor, served):
    values = lcd.example("teaching_waits")["x"]

    def check(verdict):
        x, y = visitor.drawn("curve", "x"), visitor.drawn("curve")
        grid = np.linspace(x[0], x[-1], 5001)
        assert np.trapezoid(np.exp(np.interp(grid, x, y)), grid) == pytest.approx(1, abs=1e-4)
        score = float(visitor.readout().split()[1].rstrip(",").replace("−", "-"))
        assert score == pytest.approx(np.interp(values, x, y).mean(), abs=6e-4)
        assert verdict in visitor.readout()
        assert bool(visitor.drawn("offending")) == ("not allowed" in verdict)

    go_to(visitor.open(served), "So each inner value gets a constraint")
    check("not allowed")
    (x,), (y,) = visitor.drawn("offending", "x"), visitor.drawn("offending")
    visitor.drag(visitor.pixel_of(x, y), visitor.pixel_of(x, y + 0.3))
    assert np.interp(x, visitor.drawn("curve", "x"), visitor.drawn("curve")) == pytest.approx(
        y + 0.3, abs=0.01
    )
    check("and allowed")
    visitor.player().get_by_role("application").focus()
    visitor.key(*["ArrowDown"] * 8)
    check("not allowed")
