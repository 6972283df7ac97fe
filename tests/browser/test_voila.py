def test_stepping_changes_curve_and_text_without_the_kernel(dashboard):
    assert dashboard.story().startswith("This is the optimum")
    assert len(dashboard.drawn("knots")) == 10
    assert dashboard.player().locator("canvas").count() >= 4
    dashboard.page.evaluate("WebSocket.prototype.send = () => {}")
    picture = dashboard.player().locator(".lcd-canvas").first.screenshot()
    dashboard.page.keyboard.press("Home")
    dashboard.settle()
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
    dashboard.press("Play")
    dashboard.page.wait_for_selector(".lcd-player[data-drawn='3']")


def test_every_kind_of_step_fits_a_projector(dashboard):
    for start in ("Unconstrained", "A concave guess", "Straight line"):
        dashboard.choose("Start", start)
        kinds = dashboard.kinds()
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
