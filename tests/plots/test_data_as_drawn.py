"""The data's own curve in a plot, against the data."""

from pictures import drawn

import lcd_widgets as lcd


def test_the_staircase_rises_at_each_value_by_its_share():
    fit = lcd.fit_log_concave([1, 2, 4], [1, 2, 1])
    stairs = drawn(lcd.plot(fit, "cdf"), "ecdf")
    corners = set(zip(stairs["x"], stairs["y"], strict=True))
    assert corners >= {(1, 0), (1, 0.25), (2, 0.25), (2, 0.75), (4, 0.75), (4, 1)}
