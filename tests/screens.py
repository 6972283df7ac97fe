"""One frame of a scene, as the browser gets it: which views are shown, and where things fall in pixels."""

import base64
import json

import numpy as np

WIDTH, HEIGHT = 400, 130  # the plotting area of the smallest figure


def decode(text):
    packed = base64.b64decode(text)
    return np.frombuffer(packed[:-1], f"<f{packed[-1]}").astype(float)


def screens_of(scene):
    sent = json.loads(json.dumps(scene.as_dict()))
    arrays = [decode(text) for text in sent["arrays"]]
    screens = [Screen(sent, arrays, frame) for frame in sent["frames"]]
    for screen, previous in zip(screens[1:], screens, strict=False):
        screen.previous = previous
    return screens


class Screen:
    previous = None

    def __init__(self, scene, arrays, frame):
        self.scene, self.arrays, self.frame = scene, arrays, frame
        self.layers = self.unpack(scene["fixed"] | frame["data"])
        self.tool = frame.get("tool", {})
        self.keys = [self.unpack(key) for key in self.tool.get("keys", [])]

    def unpack(self, layers):
        return {
            name: [self.arrays[each] if isinstance(each, int) else each for each in columns.values()]
            for name, columns in layers.items()
        }

    @property
    def views(self):
        """Each panel shows the first view of the frame's focus that it has, or else its own first."""
        shown = {}
        for panel in self.scene["panels"]:
            named = {view["name"]: view for view in panel}
            name = next(name for name in [*self.frame.get("focus", []), *named] if name in named)
            shown[name] = named[name]
        return shown

    def __getitem__(self, layer):
        """Its columns. A layer that the frame lacks has empty ones."""
        return self.layers.get(layer, [np.zeros(0)] * 4)

    def axes(self, view):
        axes = self.scene["axes"][view] | self.frame.get("axes", {}).get(view, {})
        return axes["x"], axes["y"]

    def note(self, view):
        return self.frame.get("notes", {}).get(view, "")

    def pixel(self, view):
        """The width and the height of one, in the units of the axes."""
        x, y = self.axes(view)
        return (x[1] - x[0]) / WIDTH, (y[1] - y[0]) / HEIGHT

    def holds(self, view, x, y=None):
        (left, right), (low, high) = self.axes(view)
        across = np.all((left <= x) & (x <= right))
        return view in self.views and across and (y is None or np.all((low <= y) & (y <= high)))

    def apart(self, view, one, other):
        """The greatest height between two heights, in pixels, as far as the axes show it."""
        if view not in self.views:
            return 0.0
        limits = self.axes(view)[1]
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
