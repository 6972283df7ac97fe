"""Runs tests on the lowest versions that pyproject.toml admits, in an environment outside the checkout.

    python .ci/lowest.py -n 2 -m "not served and not slow"
    python .ci/lowest.py --lab -m served

Other arguments go to pytest. The Python that runs this needs uv, which is in the `test` extra.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).resolve().parents[1]
UV = [sys.executable, "-m", "uv", "--quiet"]


def lower_bound(requirement: Requirement) -> str | None:
    return next((clause.version for clause in requirement.specifier if clause.operator == ">="), None)


def lowest_versions(extras: list[str]) -> dict[str, str | None]:
    """Each direct dependency's lower bound. Only a tool for the tests may have none."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = [Requirement(line) for line in project["dependencies"]]
    if unbounded := [requirement.name for requirement in requirements if not lower_bound(requirement)]:
        sys.exit(f"pyproject.toml gives no lower bound for {', '.join(unbounded)}.")
    for extra in extras:
        requirements += map(Requirement, project["optional-dependencies"][extra])
    return {
        canonicalize_name(requirement.name): lower_bound(requirement)
        for requirement in requirements
        if requirement.name != project["name"]  # `test` asks for `lab`, which would raise ipywidgets
    }


def install(folder: Path, versions: dict[str, str | None]) -> Path:
    """Make an environment with these versions and the checkout, and return its Python."""
    python = folder / "bin" / "python"
    if not python.exists():
        subprocess.run([*UV, "venv", "--python", sys.executable, folder], check=True)
    pins = [f"{name}=={version}" if version else name for name, version in versions.items()]
    subprocess.run([*UV, "pip", "install", "--python", python, "--editable", ROOT, *pins], check=True)
    return python


def verify(python: Path, versions: dict[str, str | None]) -> None:
    listing = subprocess.check_output([*UV, "pip", "list", "--python", python, "--format", "json"])
    installed = {canonicalize_name(package["name"]): package["version"] for package in json.loads(listing)}
    for name, bound in versions.items():
        if bound:
            print(name, installed[name], flush=True)
            if Version(installed[name]) != Version(bound):
                sys.exit(f"{name} {installed[name]} is installed, but its lower bound is {bound}.")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument(
        "--lab", action="store_true", help="take the `lab` extra's bounds, as a browser needs"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the environment there")
    options, for_pytest = parser.parse_known_args()
    versions = lowest_versions(["test", "lab"] if options.lab else ["test"])
    with tempfile.TemporaryDirectory() as temporary:
        folder = (options.keep or Path(temporary)).resolve()
        python = install(folder, versions)
        verify(python, versions)
        # uv compiles nothing ahead, so without a cache every process would compile all that it imports.
        caching = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
        command = [python, "-m", "pytest", "-o", f"cache_dir={folder / 'pytest'}", *for_pytest]
        return subprocess.run(command, cwd=ROOT, env=os.environ | caching).returncode


if __name__ == "__main__":
    sys.exit(main())
