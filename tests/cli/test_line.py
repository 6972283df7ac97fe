from types import SimpleNamespace

import pytest

from lcd_widgets.cli.server import line as rules


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(rules, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def line_of(visitors, places=10, turns=1, running=frozenset()):
    line = rules.Line(places, turns, running)
    assert all(line.join(visitor) for visitor in visitors)
    return line


def test_kernels_start_in_the_order_asked_for_and_only_so_many_at_once(clock):
    line = line_of("abcd", turns=2)
    assert [visitor for visitor in "dcbabdc" if line.take_turn(visitor)] == ["a", "b"]
    assert [line.number_of(visitor) for visitor in "cd"] == [1, 2]
    line.leave("c")  # without waiting
    assert line.number_of("d") == 1
    assert not line.take_turn("d")
    line.leave("a")  # with controls
    assert line.take_turn("d")


def test_a_kernel_that_hangs_does_not_hold_up_the_rest(clock):
    line = line_of("ab")
    assert line.take_turn("a")
    assert not line.take_turn("b")
    clock.now += rules.LONGEST_TURN
    assert line.take_turn("b")


def test_a_place_is_held_from_joining_until_the_kernel_ends(clock):
    running = set()
    line = line_of("ab", places=2, running=running)
    assert not line.join("c")
    assert line.take_turn("a")
    running.add("a")
    line.leave("a")
    assert not line.join("c")
    running.remove("a")
    assert line.join("c")


def test_pictures_go_first_but_not_for_ever(clock):
    line = line_of("abc", turns=2)
    for visitor in "abc":
        line.expect_picture(visitor)
    line.has_drawn("a")
    assert not line.take_turn("a")
    line.has_drawn("b")
    assert line.take_turn("a")
    clock.now += rules.LONGEST_WAIT
    for latecomer in "de":
        line.expect_picture(latecomer)
    assert line.take_turn("b")
