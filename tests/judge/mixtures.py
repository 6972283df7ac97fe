"""What is said of a mixture's EM."""

import re

import numpy as np

from .rules import NUMBER, VISIBLE, is_place, is_share, require, rule, value

SHARE = rf"(?:over )?{NUMBER}%"
SHARES = rf"({SHARE}(?:(?:, | and ){SHARE})*)"


def count_of(screen):
    return sum(re.fullmatch(r"gaussian\d", name) is not None for name in screen.layers)


def mass(x, y):
    """Between two of its points a curve is an exponential."""
    low, high = np.sort([y[:-1], y[1:]], axis=0) + 1e-300
    return np.diff(x) @ np.where(
        high > 1.001 * low, (high - low) / np.log(high / low + 1e-9), (low + high) / 2
    )


def is_mass(text, screen, layer):
    cut = screen[layer][1].max() > 2.9 * screen.axes("density")[1][1]
    return cut or any(is_share(text, mass(*screen[layer]) + error) for error in (-0.002, 0, 0.002))


def shares(screen):
    return np.array([screen[f"share{k}"][3] - screen[f"share{k}"][1] for k in range(count_of(screen))])


def pointed_at(screen, place):
    (x,) = screen["pointed"][0]
    require(is_place(place, x) and screen.holds("shares", x), "another value is pointed at")
    return np.abs(screen["share0"][0] - x).argmin()


@rule(r"Start from a rough mixture|Nobody has told us which value belongs to which group", "start")
@rule(r"One component\. It takes every value whole", "start")
def unshared(screen, given):
    require("shares" in screen.views, "the values are not shown")
    require(len(screen["unshared"][0]) and "share0" not in screen.layers, "the values have colours")


@rule(rf"[Tt]he components hold {SHARES} of the mass")
def masses(screen, given, listed):
    for k, text in enumerate(re.findall(SHARE, listed)):
        require(is_mass(text[:-1], screen, f"part{k}"), "a component has another mass")


@rule(r"E-step: share out the values|in proportion to their heights above it|are its posteriors", "expect")
def in_proportion(screen, given):
    require("shares" in screen.views, "the shares are not shown")
    x, drawn = screen["share0"][0], shares(screen)
    logs = np.array([np.interp(x, *screen[f"log{k}"], -np.inf, -np.inf) for k in range(len(drawn))])
    seen = np.isfinite(logs).all(axis=0) & (logs.max(axis=0) > screen.axes("curve")[1][0])
    heights = np.exp(logs[:, seen])
    require(np.allclose(drawn.sum(axis=0), 1, atol=1e-5), "the shares do not add up")
    require(np.allclose(drawn[:, seen], heights / heights.sum(axis=0), atol=0.01), "the shares are others")


@rule(r"The most divided value, at <n>, gives <share> to component <n>")
def most_divided(screen, given, place, share, k):
    j, drawn = pointed_at(screen, place), shares(screen)
    require(drawn[:, j].max() <= drawn.max(axis=0).min() + 1e-6, "another value is more divided")
    require(is_share(share, drawn[int(k) - 1, j]), "its share is another")


@rule(r"The components have changed, and so the shares do")
def after_an_m_step(screen, given):
    require(screen.previous.frame["line"] == "maximise", "nothing has changed")


@rule(r"They change most at <n>, where that of component <n> goes from <share> to <share>")
def largest_change(screen, given, place, k, old, new):
    j, k, before, after = pointed_at(screen, place), int(k) - 1, shares(screen.previous), shares(screen)
    require(abs(after - before)[k, j] >= abs(after - before).max() - 1e-5, "they change more elsewhere")
    require(all(map(is_rough_share, (old, new), (before[k, j], after[k, j]))), "it goes otherwise")
    require(len(screen["share_before"][0]), "the earlier shares are not marked")


def is_rough_share(text, drawn):
    """A share is sent as the two ends of its bar, in single precision."""
    return is_share(text, drawn) or (not text.startswith("over") and abs(value(text) / 100 - drawn) < 1e-6)


@rule(r"None changes by as much as a hundredth")
def no_change(screen, given):
    require(abs(shares(screen) - shares(screen.previous)).max() < 0.01 + 1e-6, "one does")


@rule(
    r"M-step: refit component <n>\. The bars hold only its shares, and it becomes the log-concave fit",
    "maximise",
)
def refit(screen, given, k):
    k = int(k) - 1
    require(
        [name for name in screen.layers if re.fullmatch(r"bars\d", name)] == [f"bars{k}"],
        "other bars are drawn",
    )
    require(f"part{k}_before" in screen.layers, "its earlier curve is missing")
    x, y = screen[f"knots{k}"]
    chords = y[:-2] + (y[2:] - y[:-2]) * (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    require((y[1:-1] >= chords - VISIBLE * screen.pixel("curve")[1] / 10).all(), "it is not log-concave")


@rule(r"Its mass (?:goes from <share> to|stays at) <share>")
def mass_moves(screen, given, old, new):
    (layer,) = (name for name in screen.layers if re.fullmatch(r"part\d", name))
    require(
        is_mass(old or new, screen, f"{layer}_before") and is_mass(new, screen, layer), "its mass is another"
    )


@rule(r"EM stops here|No optimum is certified|This is the single fit\. No mixture was found", "settled")
@rule(r"Stopped before a collapse\. EM was stopped because|Take fewer components", "stopped")
@rule(r"Longer runs only drift, so this is the last iteration", "settled")
def last(screen, given):
    require(screen.frame is screen.scene["frames"][-2], "there are more frames")


@rule(r"This is the single fit\. With one component, the mixture is the log-concave fit itself", "settled")
def alone(screen, given):
    last(screen, given)
    require(count_of(screen) == 1 and np.allclose(shares(screen), 1), "the values are shared out")


@rule(r"The last iteration gained next to nothing")
def little_gain(screen, given):
    objective = screen["objective"][1]
    require(objective[-1] - objective[-2 - count_of(screen)] < 3e-4, "it gained more")


@rule(r"Its shares of the values are the data now, and the search starts from its last log-density", "start")
def weights_are_data(screen, given):
    require(screen.scene["labels"]["histogram"].startswith("shares"), "the bars are not called shares")
