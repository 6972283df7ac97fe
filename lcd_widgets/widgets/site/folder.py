"""Writing files into a folder that may hold other people's, and losing none of those.

A manifest in the folder has the digest of each file that was written. A file is *ours* if it is a plain file that
still has such a digest, and only ours are replaced or removed.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

MANIFEST = "lcd-widgets-site.json"
FORMAT = "lcd-widgets site 1"
BARE_NAME = re.compile(r"\w[\w.-]*", re.ASCII)  # which cannot lead out of the folder
MOST_NAMED = 5  # files in a message

Digests = dict[str, list[str]]  # by name. While a file is being replaced, it has its old and its new one.


class Leftovers(NamedTuple):
    """The files of an earlier site that this one does not have."""

    removed: list[str]
    kept: list[str]  # since the user has changed them


def require_room(folder: Path, names: Iterable[str]) -> Digests:
    """Raise unless files of these names can be written with no loss. Returns the manifest's digests."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise ValueError(f"{nearest} is not a folder.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise ValueError(f"You may not write to {nearest}.")
    known = _read_manifest(folder)
    taken = [name for name in names if os.path.lexists(folder / name) and not _is_ours(folder / name, known)]
    if taken:
        named = [f"{name} ({'changed since' if name in known else 'not'} written by it)" for name in taken]
        more = f" and {len(taken) - MOST_NAMED} more" if len(taken) > MOST_NAMED else ""
        raise ValueError(
            f"Nothing was written, since lcd-widgets would overwrite files in {folder}: "
            f"{', '.join(named[:MOST_NAMED])}{more}. Move them away, or choose another folder."
        )
    return known


def write(folder: Path, contents: Mapping[str, bytes]) -> Leftovers:
    """Make these the site's files. If this is cut short, every file is whole, and writing again works."""
    known = require_room(folder, contents)
    new = {name: [_digest(content)] for name, content in contents.items()}
    old = {name: digests for name, digests in known.items() if _is_ours(folder / name, known)}
    outdated = [name for name in old if name not in new]
    changed = [name for name in known if name not in old and os.path.lexists(folder / name)]
    kept = {name: known[name] for name in changed}  # still listed, so that the user is told each time
    meanwhile = kept | {name: old.get(name, []) + new.get(name, []) for name in old | new}

    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as temporary:
        # All that needs space on the disk comes first. After it, files are only renamed and removed.
        ready = Path(temporary)
        for name, content in contents.items():
            (ready / name).write_bytes(content)
        (ready / ".meanwhile").write_bytes(_manifest(meanwhile))
        (ready / MANIFEST).write_bytes(_manifest(kept | new))

        (ready / ".meanwhile").replace(folder / MANIFEST)
        for name in contents:
            (ready / name).replace(folder / name)
        for name in outdated:
            (folder / name).unlink()
        (ready / MANIFEST).replace(folder / MANIFEST)
    return Leftovers(outdated, changed)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def _is_ours(path: Path, known: Digests) -> bool:
    return path.name in known and _is_plain_file(path) and _digest(path.read_bytes()) in known[path.name]


def _manifest(digests: Digests) -> bytes:
    """It has a digest of its own list, so that a change to it shows too."""
    own = _digest(json.dumps(digests).encode())
    return json.dumps({"format": FORMAT, "files": digests, "digest": own}, indent=1).encode()


def _read_manifest(folder: Path) -> Digests:
    path = folder / MANIFEST
    if not os.path.lexists(path):
        return {}
    content = path.read_bytes() if _is_plain_file(path) else b""
    try:
        digests = {name: list(each) for name, each in json.loads(content)["files"].items()}
        if content == _manifest(digests) and all(map(BARE_NAME.fullmatch, digests)):
            return digests
    except (ValueError, LookupError, TypeError, AttributeError):
        pass
    raise ValueError(
        f"Nothing was written, since {path} is not as lcd-widgets wrote it, and so does not tell which files "
        "may be replaced. Choose another folder."
    )
