"""One frame of a scene, as the browser gets it: which views are shown, and where things fall in pixels."""

import base64
import copy
import json

import numpy as np

# Plotting areas in pixels: of the smallest among all panels, and of the calm view's figure and its companion
PANEL, LARGE, COMPANION = (400, 130), (560, 400), (300, 400)


def decode(text):
    packed = base64.b64decode(text)
    return np.frombuffer(packed[:-1], f"<f{packed[-1]}").astype(float)


def screens_of(scene):
    """In the calm view."""
    sent = json.loads(scene.as_json())
    arrays = [decode(text) for text in sent["arrays"]]
    screens = [Screen(sent, arrays, frame) for frame in sent["frames"]]
    for screen, previous in zip(screens[1:], screens, strict=False):
        screen.previous = previous
    return screens


class Screen:
    previous = None
    calm = True

    def __init__(self, scene, arrays, frame):
        self.scene, self.arrays, self.frame = scene, arrays, frame
        self.layers = self.unpack(scene["fixed"] | frame["data"])
        self.tool = frame.get("tool") or {}
        self.keys = [self.unpack(key) for key in self.tool.get("keys", [])]

    def in_all_panels(self):
        screen = copy.copy(self)
        screen.calm = False
        if self.previous:
            screen.previous = copy.copy(self.previous)
            screen.previous.calm = False
        return screen

    @property
    def words(self):
        title = self.frame["title"]
        return f"{title}{'' if title.endswith('?') else '.'} {self.frame['text']}"

    def unpack(self, layers):
        return {
            name: [self.arrays[each] if isinstance(each, int) else each for each in columns.values()]
            for name, columns in layers.items()
        }

    @property
    def views(self):
        """The calm pair. Among all panels, each shows its first view in the frame's focus, or else its first."""
        if self.calm:
            named = {view["name"]: view for panel in self.scene["panels"] for view in panel}
            return {name: named[name] for name in self.frame["calm"]}
        shown = {}
        for panel in self.scene["panels"]:
            named = {view["name"]: view for view in panel}
            name = next(name for name in [*self.frame.get("focus", []), *named] if name in named)
            shown[name] = named[name]
        return shown

    def __getitem__(self, layer):
        """Its columns. A layer that the frame lacks has empty ones."""
        return self.layers.get(layer, [np.zeros(0)] * 4)

    def settings(self, view):
        return self.scene["axes"].get(view, {}) | self.frame.get("axes", {}).get(view, {})

    def title(self, view):
        return self.settings(view).get("title") or self.views[view]["title"]

    def axes(self, view):
        return self.settings(view)["x"], self.settings(view)["y"]

    def heights(self, view):
        """The part of the y axis that no strip covers."""
        (low, high), floor = self.axes(view)[1], self.settings(view).get("floor")
        return low if floor is None else floor, high

    def note(self, view):
        return self.frame.get("notes", {}).get(view, "")

    def pixel(self, view):
        """The width and the height of one, in the units of the axes."""
        x, y = self.axes(view)
        sizes = dict(zip(self.frame["calm"], (LARGE, COMPANION), strict=True)) if self.calm else {}
        width, height = sizes.get(view, PANEL)
        return (x[1] - x[0]) / width, (y[1] - y[0]) / height

    def holds(self, view, x, y=None):
        (left, right), (low, high) = self.axes(view)[0], self.heights(view)
        across = np.all((left <= x) & (x <= right))
        return view in self.views and across and (y is None or np.all((low <= y) & (y <= high)))

    def apart(self, view, one, other):
        """The greatest height between two heights, in pixels, as far as the axes show it."""
        if view not in self.views:
            return 0.0
        limits = self.heights(view)
        distance = np.abs(np.clip(one, *limits) - np.clip(other, *limits))
        return np.max(np.nan_to_num(distance), initial=0) / self.pixel(view)[1]

    def between(self, view, one, other):
        """The same for two lines."""
        if view not in self.views or one not in self.layers or other not in self.layers:
            return 0.0
        if np.array_equal(self[one][0], self[other][0]) and self.holds(view, self[one][0]):
            return self.apart(view, self[one][1], self[other][1])
        x = np.clip(np.r_[self[one][0], self[other][0]], *self.axes(view)[0])
        return self.apart(view, *(np.interp(x, *self[name], np.nan, np.nan) for name in (one, other)))

    def bars(self, layer):
        """Their middles and their heights."""
        left, right, _, top = self[layer]
        return (left + right) / 2, top
