"""What only a browser can show: the slider under the sentence, terms, motion, pace and touch."""

import numpy as np
import pages
import pytest
from numpy.testing import assert_allclose

import lcd_widgets as lcd
from lcd_widgets.plots.stepping.terms import TERMS


def slide(visitor, name, notch):
    visitor.player().get_by_role("slider", name=name).fill(str(notch))
    visitor.settle()
    return visitor.readout()


def test_the_front_door(visitor, served):
    page = visitor.open(f"{served}?example=teaching_waits").page
    assert page.get_by_role("heading").first.is_visible()
    assert visitor.player().locator(".lcd-counter").inner_text().startswith("step 0 of")
    for position in range(len(visitor.beats())):
        visitor.go(position)
        assert visitor.fits_without_scrolling(), position
    visitor.go(visitor.beats().index("add"))
    term = visitor.player().locator(".lcd-story .lcd-term", has_text="knot").first
    for ask in (term.hover, term.focus):
        ask()
        assert page.get_by_role("tooltip").inner_text() == f"knot: {TERMS['knot']}"
        page.mouse.move(0, 0)
        term.blur()
        assert page.get_by_role("tooltip").count() == 0


@pytest.mark.parametrize("example", ["teaching", "teaching_gaussian", "teaching_gamma", "teaching_censored"])
def test_scrubbing_flattens_the_offending_kink_just_where_the_step_stops(handout, example):
    visitor = handout(f"example={example}", "all")
    visitor.go(visitor.beats().index("part") - 1)
    (knot,) = visitor.drawn("offending", "x")
    bar = np.abs(np.subtract(visitor.drawn("kink_tips", "x"), knot)).argmin()
    old, stop = (
        visitor.drawn("kinks", "top")[bar],
        visitor.player().evaluate("(node) => node.player.frame.tool.stop"),
    )
    assert "the step stops here" in slide(visitor, "Towards the proposal", round(200 * stop))
    assert visitor.drawn("kinks", "top")[bar] == pytest.approx(0, abs=1e-6 * abs(old))
    assert ": it bends " in slide(visitor, "Towards the proposal", 200)
    assert visitor.drawn("kinks", "top")[bar] * old < 0
    assert_allclose(
        np.interp(knot, visitor.drawn("curve", "x"), visitor.drawn("curve")),
        visitor.drawn("offending"),
        atol=1e-5,
    )


@pytest.mark.parametrize("example", ["teaching", "reliability"])
def test_the_shaded_area_is_h_wherever_t_is_put(handout, example):
    visitor, x = handout(f"example={example}", "all"), lcd.example(example)["x"]
    curve = lcd.explore(link=f"example={example}").fit.trace[0].curve
    visitor.go(visitor.beats().index("start"))
    for notch in (40, 110, 170):
        words = slide(visitor, "Try a bend at t", notch)
        (t,), view = visitor.drawn("gain_probe", "x"), visitor.views()[1]
        area = sum(
            np.trapezoid(
                np.subtract(visitor.drawn(layer, "y2"), visitor.drawn(layer, "y1")), visitor.drawn(layer, "x")
            )
            for layer in (f"{view}_adds", f"{view}_takes")
        )
        u = np.linspace(x.min(), t, 20_001)
        expected = np.trapezoid((t - u) * np.exp(curve(u)), u) - np.maximum(t - x, 0).mean()
        assert area == pytest.approx(expected, abs=0.01 * max(visitor.drawn("gain")))
        assert ("raise" in words) == (expected > 0)
        assert visitor.drawn("bend", "x")[1] == pytest.approx(t)


def test_the_e_step_spreads_the_rows_and_then_adds_them_up(handout):
    visitor = handout("example=teaching_em")
    visitor.go(visitor.beats().index("expect"))
    spread = np.array(visitor.drawn("ridges", "x"), dtype=float).reshape(-1, 17)[:, :-1]
    slide(visitor, "Spread the rows", 0)
    lumps = np.array(visitor.drawn("ridges", "x"), dtype=float).reshape(-1, 17)[:, :-1]
    assert (np.ptp(lumps, axis=1) < np.ptp(spread, axis=1) / 3).all()
    visitor.go(visitor.beats().index("sum"))
    sums = []
    for notch in (0, 100, 200):
        slide(visitor, "Add the rows up", notch)
        widths = np.subtract(visitor.drawn("spread", "right"), visitor.drawn("spread", "left"))
        sums.append(widths @ visitor.drawn("spread", "top"))
    assert sums[:2] == pytest.approx([0, 0.5], abs=0.06)
    assert 0.9 < sums[2] <= 1 + 1e-6


HEIGHTS_ON_THE_WAY = """async (node) => {
    const {data_source} = node.player.panels[0].figure.plot.renderers.find(({name}) => name === "curve");
    const seen = new Set();
    data_source.properties.data.change.connect(() => seen.add(data_source.data.y[1]));
    node.player.move(1);
    await new Promise((done) => setTimeout(done, 2000));
    return seen.size;
}"""


def test_the_curve_glides_unless_motion_is_unwanted(handout):
    visitor = handout("example=teaching")
    for wish, glides in (("reduce", False), ("no-preference", True)):
        visitor.go(visitor.beats().index("newton") - 1)
        visitor.page.emulate_media(reduced_motion=wish)
        assert (visitor.player().evaluate(HEIGHTS_ON_THE_WAY) > 1) == glides


def test_play_gives_time_to_read_and_hurries_through_repeats(handout):
    visitor = handout("example=reliability")
    script = """(node) => {
        const waits = [], timers = [], player = node.player;
        window.setTimeout = (action, wait) => timers.push({action, wait});
        player.toggle();
        while (player.timer && waits.length < player.scene.frames.length) {
            const {action, wait} = timers[player.timer - 1];
            waits.push([player.frame.line, wait, player.story.textContent.split(" ").length]);
            action();
        }
        return waits;
    }"""
    waits = [(wait, words) for line, wait, words in visitor.player().evaluate(script) if line == "add"]
    assert waits[0][0] / 1000 > waits[0][1] / 4  # slower than 240 words a minute
    assert waits[-1][0] < 1500


def test_a_mouse_zooms(handout):
    visitor = handout("example=teaching")
    visitor.page.mouse.move(*visitor.pixel_of(4), steps=3)
    visitor.page.mouse.down()
    x, y = visitor.pixel_of(6)
    visitor.page.mouse.move(x, y + 30, steps=5)
    visitor.page.mouse.up()
    start = visitor.player().evaluate("(node) => node.player.panels[0].figure.plot.x_range.start")
    assert start == pytest.approx(4, abs=0.2)


def test_on_a_phone_a_swipe_over_a_figure_scrolls_and_a_tap_explains(browser, served):
    phone = pages.Visitor(browser, 390, 760, has_touch=True, is_mobile=True)
    for query in ("", "?example=teaching_waits"):
        phone.open(served + query).settle()
        for part in (phone.player().locator(".lcd-canvas").first, phone.player().locator(".lcd-next")):
            box = part.bounding_box()
            assert box["y"] + box["height"] <= 760, query
        assert phone.page.evaluate("document.documentElement.scrollWidth") <= 390
    phone.player().locator(".lcd-story .lcd-term").first.tap()
    assert phone.page.get_by_role("tooltip").is_visible()
    figure = phone.player().locator(".lcd-canvas").first
    axis = "(node) => node.player.panels[0].figure.plot.x_range.start"
    box, start = figure.bounding_box(), phone.player().evaluate(axis)
    touch = phone.context.new_cdp_session(phone.page)
    for kind, up in [("touchStart", 0), *(("touchMove", up) for up in range(10, 150, 10)), ("touchEnd", 0)]:
        points = [] if kind == "touchEnd" else [{"x": 200 + up / 5, "y": box["y"] + 150 - up}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        phone.page.wait_for_timeout(20)
    phone.settle()
    assert figure.bounding_box()["y"] < box["y"] - 50
    assert phone.player().evaluate(axis) == start
    assert phone.errors == []
    phone.context.close()
