"""Copy the lessons, and the dashboard's notebook, to a folder. A file that is there already is left as it is."""

from __future__ import annotations

import argparse
from pathlib import Path

from .serve import notebooks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", default="lcd-lessons", help="default: lcd-lessons")


def run(options: argparse.Namespace) -> None:
    folder = Path(options.folder).expanduser()
    folder.mkdir(parents=True, exist_ok=True)
    # On a hub, Voila shows dashboard.ipynb as a page, but only from among the user's own files.
    for lesson in [*sorted(notebooks().glob("[0-9]*.ipynb")), notebooks() / "dashboard.ipynb"]:
        try:
            with (folder / lesson.name).open("xb") as file:
                file.write(lesson.read_bytes())
            print(f"copied {folder / lesson.name}")
        except FileExistsError:
            print(f"kept your {folder / lesson.name}")
    print(f'Open them with: jupyter lab "{folder}"')
