"""Large texts that are sent once, however many widgets need them.

The kernel and a saved notebook keep the state of every widget, even after its cell has been run again. So
what is large and the same each time is the state of a widget of its own, to which the others refer.
"""

from __future__ import annotations

import base64
import hashlib
import threading
import zlib

import ipywidgets
import traitlets

_open: dict[str, Parcel] = {}  # by their digests
_lock = threading.Lock()  # a worker's thread may draw, too


def packed(text: str) -> str:
    """Compressed, as `unpacked` in parcels.js expects. The level is low because a slider may be waiting."""
    return base64.b64encode(zlib.compress(text.encode(), level=3)).decode()


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class Parcel(ipywidgets.Widget):
    """A widget with no view. It belongs to no cell, so clearing one takes nothing from the others."""

    content = traitlets.Unicode().tag(sync=True)
    digest = traitlets.Unicode().tag(sync=True)
    borrowers = 0

    def give_back(self) -> None:
        """The last borrower to do so closes it."""
        with _lock:
            self.borrowers -= 1
            if self.borrowers == 0 and self.comm is not None:
                del _open[self.digest]
                self.content = ""  # nbconvert saves the last state even of a closed widget
                self.close()

    def __repr__(self) -> str:
        return "Parcel()"  # the default would print the content


def borrow(text: str) -> Parcel:
    """The parcel that holds this text. It is sent only if there is none yet."""
    digest = digest_of(text)
    with _lock:
        if digest not in _open or _open[digest].comm is None:  # as after Widget.close_all()
            _open[digest] = Parcel(content=packed(text), digest=digest)
        _open[digest].borrowers += 1
        return _open[digest]
