"""Headings that only name their beat, and words that explain without pointing at the picture."""

from .rules import rule


def nothing_drawn(screen, given, *groups):
    pass


for heading, *beats in (
    ("Start with no constraint", "unconstrained"),
    ("Prune the wrong bends", "prune"),
    ("E-step: where in its interval is each value|E-step: who was never seen", "expect"),
    ("Add the rows up", "sum"),
    ("M-step: fit the bars", "maximise"),
    ("Move to the proposal", "newton"),
    ("Knots merge|A spare knot leaves", "merge"),
    ("The knots slide", "slide"),
    ("A second start does better", "restart"),
    ("This is the optimum|EM has settled|One of many optima", "optimal"),
    ("Stopped short of the optimum|EM is still creeping", "stopped"),
):
    rule(heading, *beats)(nothing_drawn)

BACKGROUND = (
    r"No allowed curve (?:scores more|fits these weights better)",
    r"Nor can a wider support",
    r"optimality gap (?:is still|is|of) <n>",
    r"ICMA gives every gap between observations a slope",
    r"Each slope takes the Newton step",
    r"Any allowed curve that gives each row some probability",
    r"With so few events EM would hardly move",
    r"This likelihood can have more than one peak",
    r"The accelerated method finishes the job",
    r"The search starts from the last log-density|EM's own, <n>",
    r"All rows share a point|This density fits as well as any",
    r"There was no bin width or bandwidth to choose",
    r"EM takes this density into its next E-step",
    r"We want (?:a mixture|the share that lies beyond each place)",
    r"We fit the log-ratio",
    r"Only a test can tell whether so much could be luck",
)
rule("|".join(BACKGROUND))(nothing_drawn)
