"""The tour: six questions, each with something to try and an answer. Most of its frames are those of real runs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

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
EXIT = "Your own data →", "?upload=true"
BAR_WIDTHS = (2, 3, 4, 5, 6, 7, 9, 12, 18)  # in minutes
WIDE, NARROW = 9, 3
OTHER_BARS = View(
    "other_bars", "The same values in narrow bars", "density", (panels.HISTOGRAM._replace(name="other_bars"),)
)
NO_CURVE = ("curve", "knots", "density")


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

    def whole(self) -> Scene:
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
        story = (
            "Now try your own data",
            "Open “Your own data”, at the top right, and choose a file. Every fit there can be stepped through.",
        )
        last = self.told(self.fitted, story, ("density", "curve"))
        scene.frames.append(last | {"chapter": len(chapters), "counter": ["", 1, 1]})
        for step, frame in enumerate(scene.frames):
            frame["step"] = step
        labels = self.runs[INTERVALS].scene.extras["labels"] | {"density_points": "the values"}
        scene.extras |= {"chapters": list(chapters), "exit": EXIT, "terms": TERMS, "labels": labels}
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
        layers = {"histogram": self._bars(WIDE), "other_bars": self._bars(NARROW), "density_points": dots}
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
            f"{self.at(median)} minutes.",
        )
        yield self.told(self.fitted, story, ("density", "other_bars"), **drawn)

    def best_curve(self) -> Iterator[Frame]:
        line, best = self.waits.steps[0].spline, self.waits.spline
        broken = next(step.proposal for step in self.waits.steps if step.kind == "drop")
        assert broken
        to_beat = f"The best allowed score is {amount(self.waits.steps[-1].objective, 4)}"
        story = (
            "Which curve is best?",
            "A curve's score is its average height at the values, which are the ticks. Drag a dot to raise the score. "
            "The density must keep an area of one, so the rest of the curve sinks.",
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
            "There the curve may bend downward or be flat, but never bend upward. "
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
            "curve flat or lets it bend. The method finds out which, changing one at a time.",
        )
        yield self.told(question, story)
        yield start
        story = (
            "Where would a bend help most?",
            "H(t) is how fast the score would rise if the curve could bend at t. Move t, and look for the peak.",
        )
        yield start | {"title": story[0], "text": story[1], "calm": ("curve", "gain")}
        first_map = next(each for each in moves if "plane_contours" in each["data"])
        hints = {
            id(moves[1]): " On the right, it is the top of the hill.",
            id(
                first_map
            ): " On the map, each point is a curve, the rings show a hill of scores, and each constraint is a wall.",
        }
        for frame in moves[:-1]:
            wall = {"part": " On the map, it has hit a wall."}.get(frame["line"], "")
            yield frame | {"text": frame["text"] + hints.get(id(frame), wall)}
        yield moves[-1] | {"text": moves[-1]["text"] + " On the map, the fit has slid along the wall."}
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
            "If a better allowed curve existed, the straight way to it would climb, and cross no wall. From here every "
            "climb crosses a wall. So this curve is the best of all. Drag the point to check.",
        )
        yield self.told(self.runs[WAITS].frames(self.scene, "newton")[-1], story, without=["curve_before"])

    def intervals(self) -> Iterator[Frame]:
        frames = self.runs[INTERVALS].frames(self.scene)
        question, _, spread, added, fitted, spread_again = frames[:6]
        story = (
            question["title"],
            "On the right, each line is a censored value: it lies somewhere on that line. The dots are exact. "
            "The EM method starts from a guess at the density, on the left.",
        )
        yield self.told(question, story)
        story = (
            spread["title"],
            "Each censored value is spread over its interval, in the shape of the present density.",
        )
        yield self.told(spread, story)
        yield added
        story = (
            fitted["title"],
            "The active-set method fits a density to the bars, as if they were exact data.",
        )
        yield self.told(fitted, story, ("spread", "rows"), ["entering_guide", "leaving_guide"])
        story = (
            "EM repeats the two steps",
            "The new density spreads each value a little differently. "
            "That is all that EM fills in: where, within its interval, each value probably lies.",
        )
        yield self.told(spread_again, story)
        settled, answer = frames[-2:]
        story = (
            settled["title"],
            f"The score never falls. After {settled['counter'][1]} iterations the density no longer moves.",
        )
        yield self.told(settled, story)
        yield answer

    def tails(self) -> Iterator[Frame]:
        question, optimal, answer = self.runs[NORMAL].frames(self.scene, "question", "optimal", "answer")
        story = (
            "Is there signal in the tails?",
            f"These are the z-scores of {self.runs[NORMAL].solution.size.n} tests. With no real effect, they "
            "would follow the reference, a normal curve. Are there more large values than that would give?",
        )
        yield self.told(
            question,
            story,
            ("density", "curve"),
            [*NO_CURVE[1:]],
            layers={"curve": (optimal["axes"]["curve"]["x"], [0, 0])},
        )
        story = (
            "Fit how far the data outnumber the reference",
            "The log-ratio is the logarithm of fit over reference: above zero, there are more values than "
            "chance gives. The same method finds it, but now the curve may bend only upward.",
        )
        yield self.told(optimal, story, ("density", "curve"))
        yield answer | {"calm": ("density", "curve")}
        optimal, answer = self.runs[GAMMA].frames(self.scene, "optimal", "answer")
        story = (
            "And for values that cannot be negative?",
            "For χ² statistics and their like, the reference is a gamma curve, and the log-ratio may also never fall.",
        )
        yield self.told(optimal, story, ("density", "curve"))
        yield answer | {"calm": ("density", "curve")}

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
