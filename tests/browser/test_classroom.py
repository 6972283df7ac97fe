from pathlib import Path

import pages
import psutil
import pytest

import lcd_widgets as lcd


def test_a_round_of_your_turn_by_mouse_and_by_keyboard(visitor, served):
    visitor.open(f"{served}?example=gumbel25&mode=turn&view=all")
    assert visitor.drawn("gain") == []
    with visitor.new_scene():
        visitor.page.mouse.click(*visitor.pixel_of(0.9))
    assert visitor.story().startswith("Your knot at 0.904 gains 0.044\nThe algorithm's pick")
    assert len(visitor.drawn("knots")) == 1
    visitor.act("Undo")
    assert len(visitor.drawn("knots")) == 0
    slider = visitor.player().get_by_role("slider", name="Place")
    slider.press("Home")
    with visitor.new_scene():
        slider.press("Enter")
    assert visitor.drawn("entering", "x")[0] < -0.5
    visitor.act("Show H(t)")
    assert max(visitor.drawn("gain")) > 0
    visitor.act("Am I done?")
    assert visitor.story().startswith("Not yet")
    assert visitor.fits_without_scrolling()


def test_adding_dragging_and_removing_a_point(visitor, served):
    mouse = visitor.open(f"{served}?example=gumbel25&mode=points&view=all").page.mouse
    with visitor.new_scene():
        mouse.click(*visitor.pixel_of(4))
    assert visitor.drawn("curve", "x")[-1] == pytest.approx(4, abs=0.05)
    mouse.down()
    mouse.move(*visitor.pixel_of(6), steps=15)
    mouse.up()
    visitor.page.wait_for_function(
        "document.querySelector('.lcd-player').player.scene.action.points.at(-1) > 5.95"
    )
    with visitor.new_scene():
        mouse.dblclick(*visitor.pixel_of(6))
    assert len(visitor.drawn("points")) == 25
    with visitor.new_scene():  # beside a point, where a drag or a double-click could have begun
        mouse.click(*visitor.pixel_of(max(visitor.drawn("points", "x")) + 0.05))
    assert len(visitor.drawn("points")) == 26


def test_following_a_link(dashboard, served):
    dashboard.choose("Source", "Simulate")
    dashboard.nudge("seed")
    dashboard.unfold()
    dashboard.choose("Start", "A concave guess")
    dashboard.go(dashboard.beats().index("add"))
    story, curve = dashboard.story(), dashboard.drawn("curve")
    assert dashboard.page.locator(".lcd-listing [aria-current=true]").count() == 1
    dashboard.take("A link to this picture")
    dashboard.open(dashboard.page.get_by_label("Link").input_value())
    assert (dashboard.story(), dashboard.drawn("curve")) == (story, curve)
    dashboard.open(f"{served}?example=<b>none</b>")
    assert dashboard.page.get_by_text("This link does not work: example is '<b>none</b>'").is_visible()
    assert dashboard.story().startswith("What density lies behind")


def test_a_handout_from_disk(dashboard, tmp_path):
    dashboard.choose("Example", "Ovarian cancer")
    (tmp_path / "em.html").write_bytes(dashboard.download("A handout").read_bytes())
    assert (tmp_path / "em.html").stat().st_size < 3e6
    lcd.save_handout(
        lcd.explore({"</script><script>die()</script>": [1, 2, 2.5, 3, 7]}), tmp_path / "own.html"
    )
    dashboard.context.set_offline(True)
    dashboard.open((tmp_path / "em.html").as_uri())
    before = dashboard.drawn("density")
    for _ in range(4):
        dashboard.page.keyboard.press("ArrowRight")
    dashboard.settle()
    assert dashboard.story().startswith("M-step: fit the bars")
    assert dashboard.player().locator(".lcd-counter").inner_text().startswith("iteration 1 of")
    assert dashboard.drawn("density") != before
    dashboard.page.get_by_text("Data and algorithm").click()
    assert dashboard.page.locator(".lcd-listing [aria-current=true]").inner_text().startswith("M:")
    dashboard.page.get_by_role("button", name="Open this M-step").click()
    assert dashboard.story().startswith("Which density fits the E-step's weights best?")
    dashboard.press("Next step")
    assert dashboard.story().startswith("Inside M-step 1")
    dashboard.open((tmp_path / "own.html").as_uri()).page.get_by_text("Data and algorithm").click()
    assert dashboard.page.get_by_text("die()").is_visible()


def test_visitors_are_apart_and_their_kernels_end_when_they_leave(browser, visitor):
    with pages.dashboard() as server:
        other = pages.Visitor(browser).open(f"{server.url}?upload=true")
        other.select("Source", "Paste")
        other.page.get_by_label("Pasted data").fill("71 72 75")
        with other.new_scene():
            other.page.get_by_role("button", name="Use these data").click()
        (kernel,) = psutil.Process(server.pid).children()
        assert max(visitor.open(f"{server.url}?example=teaching").drawn("curve", "x")) < 71
        assert pages.status_of(server.url + "api/kernels") in (403, 404)
        other.page.goto("about:blank")
        assert psutil.wait_procs([kernel], timeout=100)[1] == []
        other.context.close()
        visitor.choose("Example", "Gumbel sample of 25")


def test_a_lesson_under_voila(visitor):
    with pages.voila(next((Path(__file__).parents[2] / "notebooks").glob("4-*"))) as server:
        visitor.open(server.url).player(1).wait_for()
        assert visitor.story(0).startswith("What if values are known only to lie in intervals?")
        assert visitor.page.get_by_text("censored fit:").is_visible()
        visitor.page.get_by_text("Solution").first.click()
        assert visitor.page.get_by_text("Twenty-six patients say little").is_visible()
        visitor.outside.clear()  # Voila's own page asks for icon fonts, and does without
