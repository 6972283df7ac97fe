"""Write the tour and the examples as a static site, which needs no Python and no server."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from . import fit

if TYPE_CHECKING:
    from ..widgets.site.building import Written
    from ..widgets.site.entries import Entry

USAGE = "%(prog)s FOLDER [--link LINK [--title TEXT]]... [--file FILE [--title TEXT] [flags of fit]]..."
LINK, FILE = "--link", "--file"
LONGEST_TITLE = 200
PUBLISHED = (
    "Whoever can open these pages can read the values that were fitted, with any weights, censoring and entry "
    "times: all of a small sample, and a selection from a large one that has its extremes. They also show the "
    "title, the names of the columns used and how the table was read. The file itself is not copied."
)


class _RunParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See lcd-widgets site --help.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = USAGE
    parser.add_argument(
        "folder", metavar="FOLDER", help="no file in it is lost that this command did not write"
    )
    runs = parser.add_argument_group("runs of your own; each --link or --file takes the flags that follow it")
    runs.add_argument(LINK, help="add the run of a link to the dashboard, or of its query")
    runs.add_argument(
        FILE,
        help="add a saved fit, or a table with the flags in lcd-widgets fit --help. This publishes its values",
    )
    runs.add_argument(
        "--title", metavar="TEXT", help="of that run (default: the name of the file or of the link's data)"
    )


def parse(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    """The options, whose `runs` have the options of each --link and --file."""
    general: list[str] = []
    groups: list[list[str]] = []
    for argument in arguments:
        if argument.partition("=")[0] in (LINK, FILE):
            groups.append(argument.split("=", 1))
        else:
            (groups[-1] if groups else general).append(argument)
    if "-h" in arguments or "--help" in arguments:
        parser.parse_args(["--help"])
    runs = []
    for flag, *rest in groups:
        options, others = _run_parser(flag).parse_known_args(rest)
        runs.append(options)
        general += others
    options, others = parser.parse_known_args(general)
    if options.title is not None:
        parser.error("--title goes after the --link or --file that it names")
    if others:
        parser.error(f"unrecognized arguments: {' '.join(others)}. The flags of fit go after their --file")
    options.runs = runs
    return options


def _run_parser(flag: str) -> argparse.ArgumentParser:
    parser = _RunParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--title", type=_title)
    if flag == LINK:
        parser.add_argument("link")
    else:
        fit.add_arguments(parser)
    return parser


def _title(text: str) -> str:
    if not 0 < len(text.strip()) <= LONGEST_TITLE:
        raise argparse.ArgumentTypeError(f"a title has 1 to {LONGEST_TITLE} characters")
    return text.strip()


def run(options: argparse.Namespace) -> None:
    from ..widgets.site.building import write_site  # slow to import, and the other commands do without it

    if not options.folder:
        raise ValueError("FOLDER is empty. Name a folder, or . for this one.")
    folder = Path(options.folder).expanduser()
    added = [_entry(number, each) for number, each in enumerate(options.runs, 1)]
    written = write_site(folder, added, _tell)
    own = [(each.file, entry) for each, entry in zip(options.runs, added, strict=True) if "file" in each]
    _report(folder, written, own)


def _tell(progress: str) -> None:
    print(progress, file=sys.stderr, flush=True)


def _entry(number: int, options: argparse.Namespace) -> Entry:
    from ..widgets.site import entries
    from .site_files import entry_of

    source = f"{LINK} {options.link}" if "link" in options else f"{FILE} {options.file}"
    _tell(f"Fitting {source}")
    try:
        if "link" in options:
            return entries.of_link(number, options.link, options.title)
        return entry_of(number, options, _run_parser(FILE).parse_args([options.file]))
    except ValueError as problem:
        raise ValueError(f"{source}: {problem}") from None


def _report(folder: Path, written: Written, own: Sequence[tuple[str, Entry]]) -> None:
    print(
        f"Wrote {written.pages} pages, {written.size / 1e6:.1f} MB in all. "
        f"A first visit loads at most {written.largest_visit / 1e6:.2f} MB."
    )
    print(f"Open {folder / 'index.html'}, or put the whole folder on your course site.")
    for name in written.leftovers.removed:
        print(f"Removed {name}, which is no longer part of the site.")
    for name in written.leftovers.kept:
        print(
            f"Kept {name}, since you have changed it. It is no longer listed, but its data are still in it."
        )
    if not own:
        print("These pages hold no data of yours: only bundled examples and simulations.")
        return
    print("These data of yours are published with the site:")
    for file, entry in own:
        print(f"  {file}, in {' and '.join(page.name for page in entry.pages)}. {entry.about}")
        for doubt in entry.doubts:
            print(f"    Doubt: {doubt}")
    print(PUBLISHED)
