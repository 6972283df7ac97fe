"""Does the package work once it is installed, away from the checkout?

    python benchmarks/installs.py [--only {wheel,git}]

pip installs it in two fresh environments: from a wheel of the working tree, with no extra, and from a local git
URL, which gives the last commit, with `lab`. From an empty folder, each then serves the dashboard, copies the
lessons and writes the site, and Chromium opens the pages. The exit status is 1 if anything failed.
"""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import pages

ROOT = Path(__file__).resolve().parents[1]


def wheel(folder):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    return next(folder.glob("*.whl"))


def git_url(_):
    return f"lcd-widgets[lab] @ git+file://localhost{ROOT.as_posix()}"  # older pips need a host


def install(requirement, folder):
    """Make an environment in that folder, and return its `lcd-widgets` command."""
    python = folder / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "--no-compile", requirement], check=True)
    origin = subprocess.check_output([python, "-c", "import lcd_widgets as m; print(m.__file__)"], text=True)
    assert Path(origin.strip()).is_relative_to(folder), f"the package comes from {origin}"
    return folder / "bin" / "lcd-widgets"


@contextlib.contextmanager
def visit():
    """A window in which no script may fail, and no other host be asked for anything."""
    with sync_playwright() as playwright:
        visitor = pages.Visitor(
            playwright.chromium.launch(executable_path=pages.chromium(), args=pages.FLAGS)
        )
        yield visitor
        assert not visitor.errors, visitor.errors
        assert not visitor.outside, visitor.outside


def step(visitor):
    story = visitor.story()
    visitor.press("Next step")
    assert visitor.story() != story


def serve_the_dashboard(command):
    with pages.dashboard(command=[command]) as server, visit() as visitor:
        step(visitor.open(server.url))
        visitor.open(f"{server.url}?example=reliability&view=all")
        visitor.choose("Example", "Ovarian cancer")  # only a kernel can answer this
        assert visitor.drawn("curve")


def copy_the_lessons(command):
    subprocess.run([command, "lessons", "lessons"], check=True)
    copied = {path.name for path in Path("lessons").iterdir()}
    assert copied == {path.name for path in (ROOT / "notebooks").glob("*.ipynb")}, copied


def write_the_site(command):
    subprocess.run([command, "site", "site"], check=True)
    with visit() as visitor:
        visitor.page.goto(Path("site", "index.html").resolve().as_uri())
        visitor.page.locator("a[href$='.html']").last.click()
        step(visitor)


def passes(check, command):
    try:
        check(command)
    except Exception:
        traceback.print_exc()
        return False
    return True


def try_source(source):
    """Whether each check passes."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        (folder / "course").mkdir()
        with contextlib.chdir(folder / "course"):
            command = install(source(folder), folder / "venv")
            checks = (serve_the_dashboard, copy_the_lessons, write_the_site)
            return {check.__name__.replace("_", " "): passes(check, command) for check in checks}


def main():
    sources = {"wheel": wheel, "git": git_url}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", choices=sources)
    options = parser.parse_args()
    if not pages.chromium():
        parser.error("Chromium must be on PATH")
    os.environ.pop("PYTHONPATH", None)  # which could lead back to the checkout
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # what is used is compiled once, and the rest never
    outcomes = {name: try_source(source) for name, source in sources.items() if options.only in (None, name)}
    print("\n| Installed from | Check | Outcome |\n|---|---|---|")
    for name, checks in outcomes.items():
        for check, passed in checks.items():
            print(f"| {name} | {check} | {'passed' if passed else 'FAILED'} |")
    return int(not all(all(checks.values()) for checks in outcomes.values()))


if __name__ == "__main__":
    sys.exit(main())
