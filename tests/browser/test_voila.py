import pytest


def test_stepping_changes_curve_and_text_without_the_kernel(dashboard):
    assert dashboard.story().startswith("The density is highest at")
    assert len(dashboard.drawn("knots")) == 8
    assert dashboard.player().locator("canvas").count() >= 4
    dashboard.page.evaluate("WebSocket.prototype.send = () => {}")
    picture = dashboard.player().locator(".lcd-canvas").first.screenshot()
    dashboard.key("Home", "ArrowRight")
    assert dashboard.story().startswith("Start with a straight line")
    assert len(dashboard.drawn("curve")) == 2
    assert dashboard.player().locator(".lcd-canvas").first.screenshot() != picture
    dashboard.press("Next step")
    assert dashboard.story().startswith("A knot enters")
    assert dashboard.drawn("entering", "x") == dashboard.drawn("gain_entering", "x")
    dashboard.page.keyboard.press("ArrowRight")
    dashboard.settle()
    assert len(dashboard.drawn("curve_proposal")) == 3
    dashboard.press("Previous step")
    dashboard.player().get_by_label("Speed").select_option("4")
    dashboard.press("Play")
    dashboard.page.wait_for_selector(".lcd-player[data-drawn='3']")


def test_every_kind_of_step_fits_a_projector(dashboard):
    dashboard.unfold()
    for start in ("Unconstrained", "A concave guess", "Straight line"):
        dashboard.choose("Start", start)
        kinds = dashboard.beats()
        for kind in set(kinds):
            dashboard.go(kinds.index(kind))
            assert dashboard.fits_without_scrolling(), (start, kind)


def test_a_slider_refits(dashboard):
    dashboard.choose("Source", "Simulate")
    assert dashboard.drawn("true_density")
    before = dashboard.drawn("curve", "x")
    dashboard.nudge("seed")
    assert dashboard.drawn("curve", "x") != before
    dashboard.nudge("n")
    assert len(dashboard.drawn("rug", "x0")) == 50


def test_stepping_through_each_ratio_setting(dashboard):
    for model in ("Gaussian tails", "Gamma tails"):
        dashboard.choose("Model", model)
        assert "than chance would give?" in dashboard.story()
        assert dashboard.drawn("reference")
        dashboard.go(dashboard.beats().index("add"))
        assert dashboard.story().startswith("A knot enters")
        assert pytest.approx(dashboard.drawn("entering", "x")[0]) in dashboard.drawn("gain_candidates", "x")
        dashboard.press("Log scale")
        before = dashboard.drawn("log_density")
        dashboard.go(dashboard.beats().index("newton"))
        assert dashboard.drawn("log_density") != before
        assert dashboard.fits_without_scrolling()
        dashboard.press("First step")
        dashboard.press("Density")


def test_icma_and_the_comparison_of_methods(dashboard):
    dashboard.choose("Example", "Gumbel sample of 25")
    dashboard.unfold()
    dashboard.choose("Method", "ICMA")
    dashboard.go(3)
    assert "after pooling" in dashboard.story()
    assert dashboard.drawn("slope_unpooled") != dashboard.drawn("slope_proposal")
    with dashboard.new_scene():
        dashboard.page.get_by_text("Compare all methods").click()
    ends = [
        dashboard.drawn(f"race_{name}", "x")[-1] for name in ("fast", "linear", "feasible", "unconstrained")
    ]
    assert dashboard.drawn("race_icma", "x")[-1] > max(ends) + 1


def test_stepping_through_em_and_into_an_m_step(dashboard):
    dashboard.choose("Example", "Breast cosmesis")
    assert len(dashboard.kinds()) < 100
    dashboard.press("Previous step")
    assert "iterations the density no longer moves" in dashboard.story()
    dashboard.choose("Example", "Ovarian cancer")
    assert dashboard.drawn("cure") == [pytest.approx(0.4944, abs=1e-4)]
    assert dashboard.player().get_by_text("Kaplan–Meier").is_visible()
    dashboard.go(dashboard.kinds().index("reduce"))
    assert "end it at 638" in dashboard.story()
    dashboard.go(5)
    counter = dashboard.player().locator(".lcd-counter")
    assert dashboard.story().startswith("E-step")
    assert counter.inner_text().startswith("iteration 2 of")
    before = dashboard.drawn("density")
    dashboard.go(7)
    assert dashboard.drawn("density") != before
    assert dashboard.fits_without_scrolling()
    with dashboard.new_scene():
        dashboard.page.get_by_role("button", name="Open its M-step").click()
    dashboard.press("Next step")
    assert dashboard.story().startswith("Inside M-step 2")
    dashboard.go(dashboard.beats().index("optimal"))
    assert dashboard.story().startswith("This is the optimum")
    with dashboard.new_scene():
        dashboard.page.get_by_role("button", name="Back to the EM run").click()
    assert dashboard.story().startswith("M-step")
    assert counter.inner_text().startswith("iteration 2 of")


def test_the_run_plays_before_the_kernel_and_goes_on_where_it_was(visitor, served):
    page, held = visitor.page, []
    page.route("**/static/voila.js*", lambda route: held.append(route))
    page.goto(f"{served}?example=gumbel25&step=2&utm_source=mail", wait_until="commit")
    visitor.go(len(visitor.beats()) - 1)
    visitor.player().evaluate("(node) => { node.early = true; }")
    story = visitor.story()
    assert page.get_by_text("Starting the controls").is_visible()
    while not held:
        page.wait_for_timeout(100)
    held[0].continue_()
    page.locator(".lcd-opening").wait_for(state="detached")
    assert visitor.player().evaluate("(node) => node.early")
    assert visitor.story() == story
    assert visitor.fits_without_scrolling()
    step = visitor.player().get_attribute("data-drawn")
    visitor.take("A link to this picture")
    assert f"step={step}" in page.get_by_label("Link").input_value()
    assert step != "2"
