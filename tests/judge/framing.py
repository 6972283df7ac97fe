"""The question that opens a run, and the answer that ends it."""

import re

import numpy as np

from .bends import sign_of
from .mixtures import SHARE, SHARES, count_of, is_mass, mass
from .rules import NUMBER, is_place, is_share, last_digit, require, rule, value


@rule(r"What density lies behind these (?:<n> values|data)\?", "question")
@rule(r"Which groups hide in these (?:<n> values|data)\?", "question")
def asks_about_the_values(screen, given, count):
    require("density" in screen.views and "histogram" in screen.layers, "the values are not shown")
    require(not count or value(count) == given.weights.sum(), "there is another number of values")


@rule(r"Which density fits the E-step's weights best\?|An M-step treats the bars as data", "question")
def asks_about_the_weights(screen, given):
    require("density" in screen.views and "histogram" in screen.layers, "the bars are not shown")


@rule(r"(?:never bends|No component's logarithm may bend) (upward|downward)")
def constraint(screen, given, way):
    require(sign_of(way) == -given.sign, "that bend is allowed")


@rule(r"Are there more (?:extreme|large) values than chance would give\?", "question")
@rule(r"By chance alone they would follow the reference", "question")
def asks_about_the_tails(screen, given):
    drawn = {"histogram", "reference"} <= {*screen.layers}
    require("density" in screen.views and drawn, "data and reference are not shown")


@rule(r"What if values are known only to lie in intervals\?|Each line is one row of the data", "question")
@rule(r"It is censored if its value may lie anywhere on the line", "question")
def asks_about_the_rows(screen, given):
    require("rows" in screen.views and "intervals" in screen.layers, "the rows are not shown")


def peaks_at(screen, layer, place):
    x, y = screen[layer]
    there = is_place(place, x)
    require("density" in screen.views and there.any(), "the peak is elsewhere")
    require(y[there].max() >= (1 - 1e-6) * y.max(), "the peak is elsewhere")
    require(screen.holds("density", x[there][y[there].argmax()]), "the peak is off the screen")


@rule(r"The density is highest at <n>", "answer")
def mode(screen, given, place):
    peaks_at(screen, "density", place)


def around(place):
    return value(place) + 0.505 * last_digit(place) * np.array([-1, 1])


def share_below(screen, places):
    """Of the drawn density, which between two of its points is an exponential."""
    x, y = screen["density"]
    logs = np.log(np.maximum(y, 1e-300))
    grids = (np.r_[x[x < place], np.clip(place, x[0], x[-1])] for place in places)
    return np.array([mass(grid, np.exp(np.interp(grid, x, logs))) for grid in grids])


@rule(r"Nine tenths of it lie between <n> and <n>", "answer")
def quantiles(screen, given, low, high):
    for place, share in ((low, 0.05), (high, 0.95)):
        least, most = share_below(screen, around(place))
        require(least - 0.001 < share < most + 0.001, "another share lies between them")
        require(
            screen.holds("density", value(place)) or screen.holds("density", around(place)[int(share < 0.5)]),
            "it is off the screen",
        )


@rule(r"(All but )?<share> of the values lie beyond <n>", "answer")
def survival_share(screen, given, but, share, place):
    (x,), (y,) = screen["survival_mark"]
    require(is_place(place, x) and screen.holds("survival", x, y), "another place is marked")
    require(is_share(share, 1 - y if but else y), "another share is marked")
    t, survival = screen["survival"]
    near = np.interp(x + screen.pixel("survival")[0] * np.array([1, -1]), t, survival)
    require(screen.apart("survival", y, np.clip(y, *near)) < 1, "the mark is off the survival curve")


@rule(r"The survival curve gives that share for every place", "answer")
@rule(r"Beside it is the estimate that assumes no shape", "answer")
def survival_is_shown(screen, given):
    drawn = {"survival", "unconstrained"} <= {*screen.layers}
    require("survival" in screen.views and drawn, "the two curves are not shown")


def area(screen, layer):
    x, low, high = screen[layer][:3]
    return np.trapezoid(high - low, x)


@rule(r"The fit takes <share> of the values for signal", "answer")
def signal_share(screen, given, share):
    """The shaded area, and what lies beyond the figure's ends, of which some is signal too."""
    shaded = area(screen, "signal") - area(screen, "shortfall")
    unseen = 1 - (np.ptp(screen["cdf"][1]) if "cdf" in screen.layers else mass(*screen["density"]))
    require(
        any(is_share(share, min(shaded + more, 1)) for more in np.linspace(-0.005, unseen + 0.005)),
        "the shaded area is another",
    )
    require(("shortfall" in screen.layers) == ("shortfall" in screen.words), "the shortfall is not explained")


@rule(r"Take off the shortfall, where the fit lies below the noise", "answer")
def shortfall(screen, given):
    _, low, high = screen["shortfall"]
    require(np.allclose(low, screen["density"][1]) and np.all(low <= high), "it is not above the fit")


@rule(r"Noise is the reference, scaled down to meet the fit|Signal is the shaded part above it", "answer")
def signal_is_shaded(screen, given):
    _, low, high = screen["signal"]
    require(np.allclose(low, np.minimum(screen["noise"][1], high)), "the shading does not start at the noise")
    require("density" in screen.views and np.allclose(high, screen["density"][1]), "it is not under the fit")
    require(np.all(low <= high), "the shading is upside down")
    ratio = (low / np.maximum(screen["reference"][1], 1e-30))[(low < high) & (low > 1e-20)]
    require(
        np.allclose(ratio, ratio[:1], rtol=1e-4) and np.all(ratio < 1 + 1e-6),
        "the rest is no share of the reference",
    )
    require(screen.apart("density", low, high) >= 1, "no shading is seen")


@rule(r"There is no sign of signal|The reference alone explains nearly all of the fit", "answer")
def no_signal(screen, given):
    x, density = screen["density"]
    excess = np.trapezoid(np.maximum(density - screen["reference"][1], 0), x)
    require("density" in screen.views and "signal" not in screen.layers and excess < 0.05, "there is some")


@rule(rf"The groups hold {SHARES} of the values", "answer")
def groups(screen, given, listed):
    shares = re.findall(SHARE, listed)
    require(len(shares) == count_of(screen), "another number of groups is drawn")
    require(
        all(is_mass(text[:-1], screen, f"part{k}") for k, text in enumerate(shares)),
        "a group has another mass",
    )


@rule(r"The fit has one group", "answer")
def one_group(screen, given):
    require(count_of(screen) == 1, "another number of groups is drawn")


@rule(r"(?:It peaks|They peak) at <places>", "answer")
def group_peaks(screen, given, places):
    names = re.findall(NUMBER, places)
    require(len(names) == count_of(screen), "another number of groups is drawn")
    for k, name in enumerate(names):
        peaks_at(screen, f"part{k}", name)


@rule(r"But this fit has not converged", "answer")
def not_converged(screen, given):
    require(screen.previous.frame["line"] != "optimal", "it has")
