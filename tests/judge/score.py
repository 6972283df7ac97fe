"""Numbers about the score. No calm figure need show them, so they are held against the frame's data."""

from .rules import is_amount, last_digit, require, rule, value


@rule(r"score(?: is| of| at|,)? <n>")
def score_is(screen, given, text):
    drawn = screen["objective_now"][1][0]
    require(abs(value(text) - drawn) <= 0.505 * last_digit(text), "the score is another")


def score_change(screen):
    earlier = screen.previous
    while (
        earlier["objective_now"][0] == screen["objective_now"][0]
        and earlier.frame["step"] == screen.frame["step"]
    ):
        if screen.frame["line"] in ("pool", "maximise") and earlier.frame["line"] == "pool_proposal":
            break
        earlier = earlier.previous
    if earlier.frame["step"] < screen.frame["step"] - 1:
        return None  # the step before has no frame
    return screen["objective_now"][1][0] - earlier["objective_now"][1][0]


@rule(r"score(?:, or mean log-likelihood,)? rises by <n>")
def score_rises(screen, given, text):
    change = score_change(screen)
    require(change is None or (change > 0 and is_amount(text, change)), "the score rises otherwise")


@rule(r"costs <n> of the score")
def score_falls(screen, given, text):
    change = score_change(screen)
    require(change is None or is_amount(text, -change), "the score falls otherwise")


@rule(r"score(?:, or mean log-likelihood,)? changes by no more than rounding")
def score_stays(screen, given):
    change = score_change(screen)
    require(change is None or abs(change) < 1e-11, "the score changes")
