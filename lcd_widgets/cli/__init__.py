"""The `lcd-widgets` command.

Each command is a module with `add_arguments` and `run`, whose docstring is its help. Without one, `serve` runs.
They raise a ValueError or an OSError for what the user can mend, and `main` prints it as one line.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..version import __version__
from . import check, compare, fit, lessons, serve, site

COMMANDS = {"fit": fit, "check": check, "compare": compare, "lessons": lessons, "site": site}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"lcd-widgets: {message}. See {self.prog} --help.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    name = arguments.pop(0) if arguments and arguments[0] in COMMANDS else ""
    command = COMMANDS.get(name, serve)
    others = "Other commands, each with its --help: " + ", ".join(f"lcd-widgets {each}" for each in COMMANDS)
    parser = _Parser(prog=f"lcd-widgets {name}".strip(), description=command.__doc__, allow_abbrev=False)
    if not name:
        parser.epilog = others
        parser.add_argument("--version", action="version", version=f"lcd-widgets {__version__}")
    command.add_arguments(parser)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a console's code page may lack ² or …
    try:
        command.run(site.parse(parser, arguments) if command is site else parser.parse_args(arguments))
    except (ValueError, OSError) as problem:
        text = str(problem)
        if isinstance(problem, OSError) and problem.filename:
            text = f"{problem.filename}: {problem.strerror}."
        print(f"lcd-widgets: {text}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
