"""The tour: six questions, each with something to try and an answer. Most of its frames are those of real runs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..fits.solution import Solution
from ..solver import active_set
from ..solver.measures.measure import Measure
from ..solver.spline import Array, Spline
from .drawing.figures import Table, View
from .drawing.scene import Frame, Picture, Scene, Story
from .drawing.words import Places, amount
from .models.table import VIEWS
from .stepping import panels, strip, tools
from .stepping.terms import TERMS

EXAMPLES = WAITS, INTERVALS, NORMAL, GAMMA = (
    "teaching_waits",
    "teaching_em",
    "teaching_signal",
    "teaching_gamma",
)
BAR_WIDTHS = (2, 3, 4, 5, 6, 7, 9, 12, 18)  # in minutes
WIDE, NARROW = 9, 3
OTHER_BARS = View(
    "other_bars",
    "The same values in narrow bars",
    "density",
    (panels.HISTOGRAM._replace(name="other_bars"), panels.DENSITY_LINE),
)
NO_CURVE = ("curve", "knots", "density")


class Exit(NamedTuple):
    """Where the tour leads: a link that is always in sight, and the last frame's words about it."""

    label: str
    address: str
    story: Story


TO_DASHBOARD = Exit(
    "Your own data →",
    "?upload=true",
    (
        "Now try your own data",
        "Open “Your own data”, at the top right, and choose a file. Every fit there can be stepped through.",
    ),
)


class Run:
    """An example's frames, made ready for the tour's scene."""

    def __init__(self, solution: Solution, label: str) -> None:
        self.solution = solution
        self.replay = VIEWS[solution.model.name].replay(solution)
        self.scene = self.replay.scene(label)

    def calm_views(self) -> list[View | Table]:
        used = {name for frame in self.scene.frames for name in frame["calm"]}
        return [view for view in self.scene.figures if view.name in used]

    def frames(self, tour: Scene, *lines: str) -> list[Frame]:
        """All of them, or those of some kinds of beat."""
        return [
            tour.borrowed(self.scene, each)
            for each in self.scene.frames
            if each["line"] in lines or not lines
        ]


class Tour:
    def __init__(self, examples: Mapping[str, tuple[Solution, str]]) -> None:
        """`examples` has a traced solution, and its axis's label, for each of EXAMPLES."""
        self.runs = {name: Run(*examples[name]) for name in EXAMPLES}
        views = {view.name: view for run in self.runs.values() for view in run.calm_views()}
        self.scene = Scene([[OTHER_BARS, *views.values()]], "")
        self.waits = self.runs[WAITS].solution
        self.values: Array = self.waits.data.points
        self.at = Places(self.waits.data.spread * 100)  # whole minutes
        (self.bare,) = self.runs[WAITS].frames(self.scene, "question")
        (self.fitted,) = self.runs[WAITS].frames(self.scene, "answer")

    def whole(self, way_out: Exit = TO_DASHBOARD) -> Scene:
        chapters = {
            "Histograms": self.histograms(),
            "The best curve": self.best_curve(),
            "The method": self.method(),
            "Done?": self.done(),
            "Intervals": self.intervals(),
            "Tails": self.tails(),
        }
        scene = self.scene
        for number, chapter in enumerate(chapters.values()):
            frames = list(chapter)
            for position, frame in enumerate(frames, 1):
                scene.frames.append(frame | {"chapter": number, "counter": ["", position, len(frames)]})
        last = self.told(self.fitted, way_out.story, ("density", "curve"))
        scene.frames.append(last | {"chapter": len(chapters), "counter": ["", 1, 1]})
        for step, frame in enumerate(scene.frames):
            frame["step"] = step
        labels = self.runs[INTERVALS].scene.extras["labels"] | {"density_points": "the values"}
        link = way_out.label, way_out.address
        scene.extras |= {"chapters": list(chapters), "exit": link, "terms": TERMS, "labels": labels}
        return scene

    def told(
        self, frame: Frame, story: Story, calm: tuple[str, str] | None = None, without: Any = (), **drawn: Any
    ) -> Frame:
        """With other words. Given other figures, it has no tool but the one among the parts of a `Picture`."""
        return self.scene.retold(frame, story, Picture(calm=calm, **drawn), without)

    def histograms(self) -> Iterator[Frame]:
        axes = self.bare["axes"]["density"] | {"x": [0.0, 42.0], "y": [0.0, 0.065]}
        widths = tools.choose(
            "Try other bars",
            [{"histogram": self._bars(width)} for width in BAR_WIDTHS],
            [f"{width} minutes wide" for width in BAR_WIDTHS],
            BAR_WIDTHS.index(WIDE),
        )
        dots = self.values, np.full(len(self.values), 0.003)
        layers: dict[str, Any] = {
            "histogram": self._bars(WIDE),
            "other_bars": self._bars(NARROW),
            "density_points": dots,
        }
        drawn = {"layers": layers, "tool": widths, "axes": {"density": axes, "other_bars": axes}}
        story = (
            "Why not a histogram?",
            f"Say {len(self.values)} people waited for a bus. We want the density behind their waits: a curve "
            "that is high where values are likely. Wide bars show one peak, and narrow bars several. Which is "
            "right?",
        )
        yield self.told(self.bare, story, ("density", "other_bars"), NO_CURVE, **drawn)
        story = (
            "One assumption replaces the bar width",
            "Assume only that the log-density, the logarithm of the density, never bends upward. "
            "Exactly one such “log-concave” density makes these values most likely: the fit.",
        )
        yield self.told(self.fitted, story, ("density", "curve"), strip.CONSTRAINTS, **drawn)
        median = self.waits.law.quantile(np.array([0.5]), np.array([0.5])).item()
        story = (
            "The fit has nothing to tune",
            "Change the bars, and the fit stays. It has one peak, and puts half of all waits under "
            f"{self.at(median)} minutes, which is the line.",
        )
        layers["probe"] = ([median],)
        yield self.told(self.fitted, story, ("density", "other_bars"), **drawn)

    def best_curve(self) -> Iterator[Frame]:
        line, best = self.waits.steps[0].spline, self.waits.spline
        broken = next(step.proposal for step in self.waits.steps if step.kind == "drop")
        assert broken
        to_beat = f"The best allowed score is {amount(self.waits.steps[-1].objective, 4)}"
        story = (
            "Which curve is best?",
            "The one that makes the values, the ticks, most likely. So a curve's score is its average height "
            "above them. Drag a dot to raise the score. The density must keep an area of one, so the rest "
            "sinks.",
        )
        yield self._by_hand(line.with_knots(broken.nodes), story, "")
        setting = self.waits.setting()
        spiky = active_set.best_on_nodes(setting, setting.spiky_start())
        axes, top = self.bare["axes"], max(spiky.values) + 0.2
        taller = {
            "curve": axes["curve"] | {"y": [axes["curve"]["y"][0], top]},
            "density": axes["density"] | {"y": [0.0, float(np.exp(top))]},
        }
        story = (
            "With no rule, the score rewards spikes",
            f"A curve that may bend both ways scores {amount(setting.newton(spiky).objective, 4)} by chasing every "
            "gap and cluster. It describes this sample, and no other.",
        )
        yield self.told(self.bare, story, ("curve", "density"), layers=self._curve(spiky), axes=taller)
        story = (
            "So each inner value gets a constraint",
            "There the curve may bend downward, or be flat, which means straight. It may never bend upward. "
            "This curve breaks one constraint. Drag the ringed dot up until it is allowed.",
        )
        yield self._by_hand(broken, story, to_beat)
        story = (
            "The best curve has the highest score that is allowed",
            "This is it. Try to beat it without bending upward.",
        )
        yield self._by_hand(best.with_knots(broken.nodes), story, to_beat)

    def method(self) -> Iterator[Frame]:
        """The run itself. Where a picture first appears, the sentence also says how to read it."""
        question, start, *moves, _, _ = self.runs[WAITS].frames(self.scene)
        story = (
            "How does the method find it?",
            f"There are {len(self.values) - 2} constraints, one at each inner tick. Each either holds the "
            "curve flat, so that it runs straight on, or lets it bend. The method finds out which, changing "
            "one at a time.",
        )
        yield self.told(question, story)
        yield start
        story = (
            "Where would a bend help most?",
            "H(t) is how fast the score would rise if the curve could bend at t. Move t, and look for the peak.",
        )
        yield self.told(start, story, without=["gain_next"]) | {"calm": ("curve", "gain")}
        hints = {
            1: "On the right, it is the top of the hill.",
            4: "The map's axes are two bends. Its rings show the score as a hill, and each constraint is a wall.",
            7: "The slanted wall is that of the knot with no axis.",
            8: "On the map, it has hit a wall.",
            11: "On the map, the fit has slid along the wall.",
        }
        for position, frame in enumerate(moves):
            yield frame | {"text": f"{frame['text']} {hints.get(position, '')}".strip()}
        knots = self.waits.spline.nodes[1:-1]
        story = (
            "It releases one constraint at a time, and holds one again if it must",
            f"The knots are now at {self.at(*knots)}. The active set is all the other "
            f"{len(self.values) - 2 - len(knots)} inner values, where the curve is held flat.",
        )
        yield self.told(self.fitted, story)

    def done(self) -> Iterator[Frame]:
        (optimal,) = self.runs[WAITS].frames(self.scene, "optimal")
        story = (
            "How does it know that it is done?",
            "Look for one more bend that would raise the score. Is H(t) above zero anywhere?",
        )
        yield self.told(optimal, story)
        story = (
            "No allowed bend climbs",
            "H(t) is nowhere above zero, so releasing any constraint would gain nothing. "
            "And the curve is already the best on its knots.",
        )
        yield self.told(optimal, story)
        story = (
            "The hill has one top, so nothing better hides elsewhere",
            "Here the top, the old proposal, lies behind a wall. The straight way to any better allowed curve "
            "would climb without crossing a wall, but every climb from the fit crosses one. So it is the best "
            "of all.",
        )
        last = self.told(self.runs[WAITS].frames(self.scene, "newton")[-1], story, without=["curve_before"])
        (to_wall,) = self.runs[WAITS].frames(self.scene, "part")
        yield last | {"data": last["data"] | {"plane_proposal": to_wall["data"]["plane_proposal"]}}

    def intervals(self) -> Iterator[Frame]:
        frames = self.runs[INTERVALS].frames(self.scene)
        question, _, spread, added, fitted, spread_again = frames[:6]
        settled, answer = frames[-2:]
        aside = ["beyond", "beyond_text", "entering_guide", "leaving_guide"]
        story = (
            question["title"],
            "Say that some times were noted only roughly. On the right, each such “censored” time is a line; an "
            "arrow means “later than this”. The dots are exact. We start from a guess at the density.",
        )
        yield self.told(question, story)
        story = (
            spread["title"],
            "E is for expectation. Each censored value is spread over its interval, in the shape of the "
            "present density.",
        )
        yield self.told(spread, story)
        story = (
            added["title"],
            "The sum of all the rows stands in for exact data. Each exact row adds a spike.",
        )
        yield self.told(added, story, without=aside)
        story = (
            fitted["title"],
            "M is for maximisation. The active-set method fits a density to that sum, as if it were exact data.",
        )
        yield self.told(fitted, story, ("spread", "rows"), aside)
        story = (
            "The EM method repeats these two steps",
            "The new density spreads each value a little differently. "
            "That is all that EM fills in: where, within its interval, each value probably lies.",
        )
        yield self.told(spread_again, story)
        story = (
            settled["title"],
            f"After {settled['counter'][1]} rounds of both steps, the density no longer moves.",
        )
        yield self.told(settled, story, ("spread", "rows"), aside)
        story = (
            answer["title"],
            "The survival curve, on the right, gives the share that lies beyond each time. "
            "The staircase is Turnbull's estimate, which assumes no shape.",
        )
        yield self.told(answer, story, without=[*aside, "undetermined"])

    def tails(self) -> Iterator[Frame]:
        figures = "density", "curve"
        question, optimal, answer = self.runs[NORMAL].frames(self.scene, "question", "optimal", "answer")
        story = (
            "Is there signal in the tails?",
            f"Say that {self.runs[NORMAL].solution.size.n} genes were tested, and each gave a number, its z-score. "
            "Genes with no effect would follow the reference, a normal curve. Are there more large values than that?",
        )
        level = {"curve": (optimal["axes"]["curve"]["x"], [0, 0])}
        yield self.told(question, story, figures, ["knots", "density"], layers=level)
        story = (
            "A tail-inflation fit shows where the data outnumber the reference",
            "There the log-ratio, the logarithm of fit over reference, is above zero. Signal only thickens the "
            "tails, so here the constraint is the opposite: no downward bend. The same method finds the fit.",
        )
        yield self.told(optimal, story, figures)
        yield answer | {"calm": figures}
        optimal, answer = self.runs[GAMMA].frames(self.scene, "optimal", "answer")
        story = (
            "And for values that cannot be negative?",
            "Then the reference is a gamma curve, which starts at zero. "
            "Only large values can be signal, so the log-ratio is not allowed to fall.",
        )
        yield self.told(optimal, story, figures)
        yield answer | {"calm": figures}

    def _bars(self, width: int) -> tuple[Array, ...]:
        edges = np.arange(self.values[0] - 0.5, self.values[-1] + width, width)
        heights, _ = np.histogram(self.values, edges, density=True)
        return edges[:-1], edges[1:], np.zeros(len(heights)), heights

    def _curve(self, spline: Spline) -> dict[str, Any]:
        grid = np.union1d(np.linspace(*spline.domain, 140), self.values)
        return {
            "curve": (spline.nodes, spline.values),
            "knots": (spline.nodes[1:-1], spline.values[1:-1]),
            "density": (grid, np.exp(spline(grid) - Measure(spline).log_total)),
        }

    def _by_hand(self, spline: Spline, story: Story, goal: str) -> Frame:
        """A curve whose nodes the student drags. With a `goal`, the constraint is in force."""
        nodes = np.array(spline.nodes)
        weights = [np.interp(self.values, nodes, hat).mean() for hat in np.eye(len(nodes))]
        wrong = nodes[1:-1][np.array(spline.kinks(-1)) < -1e-9]
        layers = self._curve(spline) | {
            "handles": (nodes, spline.values),
            "offending": (wrong, spline(wrong)),
        }
        tool = {"kind": "bend", "x": spline.nodes, "y": spline.values, "weights": weights, "goal": goal}
        return self.told(self.bare, story, ("curve", "density"), layers=layers, tool=tool)
