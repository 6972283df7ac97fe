"""How soon does a page say that its kernel has failed to start? Timed from the request, by a light client."""

import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import faulty_kernels
from light_visitor import LightVisitor

FAULTS = {"launch": "dies at once", "dies": "dies while it runs the notebook", "raises": "meets an error"}


def main():
    print("| The kernel | The page and the terminal say so after |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder, faulty_kernels.dashboard(Path(folder)) as server:
        for count, (fault, words) in enumerate(FAULTS.items(), 1):
            start = time.perf_counter()
            assert LightVisitor(f"{server.url}?upload=true&fault={fault}").reads(
                'stop("The controls could not start'
            )
            assert server.terminal.read_text().count("controls could not start") == count
            print(f"| {words} | {time.perf_counter() - start:.1f} s |")


if __name__ == "__main__":
    main()
