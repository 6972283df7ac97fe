"""Tries what CI does not: the quick and widget tests on newer Pythons, and the dashboard in Firefox.

    python benchmarks/versions.py [PYTHON ...] [--only {python,firefox}]

Without interpreters it looks for python3.13 and python3.14 on PATH. Each gets a temporary environment with
the newest dependencies. Firefox needs `firefox-esr` or `firefox`, and `geckodriver`, on PATH; no browser or
driver is downloaded. The exit status is 1 if anything failed, or if nothing could be tried.
"""

import argparse
import contextlib
import importlib.util
import shutil
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

import numpy as np

import lcd_widgets as lcd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import pages

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ["python3.13", "python3.14"]
PASSED, FAILED, NOT_TRIED = "passed", "FAILED", "not tried"
PATIENCE = 120  # seconds
PLAYER = ".lcd-player[data-drawn]"
QUIET_FIREFOX = {
    "app.normandy.enabled": False,
    "app.update.auto": False,
    "app.update.disabledForTesting": True,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,  # the server is addressed by number, and no other host can be found
    "toolkit.telemetry.enabled": False,
}


def try_python(name):
    if not (interpreter := shutil.which(name)):
        return f"{NOT_TRIED}: there is no such program"
    if subprocess.run([interpreter, "--version"]).returncode:
        return f"{NOT_TRIED}: it does not start"
    uv = [sys.executable, "-m", "uv", "--quiet"]
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder, "bin", "python")
        steps = {
            "making an environment": [*uv, "venv", "--python", interpreter, folder],
            "installing": [
                *uv,
                "pip",
                "install",
                "--compile-bytecode",
                "--python",
                python,
                "--editable",
                ".[test]",
            ],
            "the quick and widget tests": [
                python,
                "-m",
                "pytest",
                "-q",
                "--disable-warnings",
                "-n",
                "2",
                "-m",
                "not served and not slow",
            ],
        }
        for step, command in steps.items():
            if subprocess.run(command, cwd=ROOT).returncode:
                return f"{FAILED}: {step}"
    return PASSED


class Window:
    """What a visitor does, through Selenium. Playwright drives only its own build of Firefox."""

    def __init__(self, driver):
        self.driver = driver
        self.errors = []
        driver.script.add_javascript_error_handler(lambda error: self.errors.append(error.text))

    def wait(self, what, condition):
        from selenium.common import StaleElementReferenceException
        from selenium.webdriver.support.wait import WebDriverWait

        waiting = WebDriverWait(self.driver, PATIENCE, ignored_exceptions=[StaleElementReferenceException])
        return waiting.until(lambda _: condition(), f"waited in vain for {what}")

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def shown(self, selector, text=""):
        def find():
            return [node for node in self.all(selector) if node.is_displayed() and text in node.text]

        return self.wait(f"{selector} {text}", find)[0]

    def story(self):
        return self.shown(f"{PLAYER} .lcd-story").text

    def press(self, button):
        before = self.story()
        self.shown(f"{PLAYER} .lcd-{button}").click()
        self.wait(f"the {button} step", lambda: self.story() != before)

    def drawn(self, layer, column):
        script = """const [node, layer, column] = arguments;
            return node.player.panels.flatMap((panel) => panel.figure?.plot.renderers ?? [])
                .filter(({name}) => name === layer).flatMap((renderer) => [...renderer.data_source.data[column]]);"""
        return self.driver.execute_script(script, self.shown(PLAYER), layer, column)


@contextlib.contextmanager
def firefox_window(firefox, geckodriver):
    from selenium import webdriver

    options = webdriver.FirefoxOptions()
    options.binary_location = firefox
    options.enable_bidi = True  # which reports script errors
    for argument in ("--headless", "--width=1366", "--height=860"):
        options.add_argument(argument)
    for name, value in QUIET_FIREFOX.items():
        options.set_preference(name, value)
    with webdriver.Firefox(options, webdriver.FirefoxService(geckodriver)) as driver:
        print("Firefox", driver.capabilities["browserVersion"], flush=True)
        yield Window(driver)


def follow_the_tour(window, url):
    window.driver.get(url)
    beats = window.driver.execute_script(
        "return arguments[0].player.scene.frames.length", window.shown(PLAYER)
    )
    for _ in range(beats - 1):
        window.press("next")


def upload_and_fit(window):
    window.shown("a", "Your own data").click()
    window.shown(".lcd-explorer", "Choose or drop")
    window.wait("the controls", lambda: not window.all(".lcd-opening"))
    x = np.random.default_rng(0).gamma(3, size=40)
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "waits.csv"), x, header="wait", comments="")
        window.all("input[type=file]")[0].send_keys(str(path))
        window.shown(".lcd-explorer", "waits.csv: 40 rows")
    window.wait("the uploaded values", lambda: len(window.drawn("rug", "x0")) == len(x))
    window.press("previous")
    knots = lcd.fit_log_concave(x).knots
    assert np.allclose(window.drawn("curve", "x"), knots), (window.drawn("curve", "x"), knots)


def try_firefox():
    firefox = shutil.which("firefox-esr") or shutil.which("firefox")
    geckodriver = shutil.which("geckodriver")
    needs = {"Firefox": firefox, "geckodriver": geckodriver, "selenium": importlib.util.find_spec("selenium")}
    if missing := [name for name, found in needs.items() if not found]:
        return f"{NOT_TRIED}: install {' and '.join(missing)}"
    try:
        with pages.dashboard() as server, firefox_window(firefox, geckodriver) as window:
            follow_the_tour(window, server.url)
            upload_and_fit(window)
            assert not window.errors, window.errors
    except Exception as error:
        traceback.print_exc()
        return f"{FAILED}: {type(error).__name__}"
    return PASSED


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("pythons", nargs="*", default=PYTHONS, metavar="PYTHON", help="a name or a path")
    parser.add_argument("--only", choices=["python", "firefox"])
    options = parser.parse_args()
    outcomes = {}
    if options.only != "firefox":
        outcomes |= {name: try_python(name) for name in options.pythons}
    if options.only != "python":
        outcomes["Firefox"] = try_firefox()
    print("\n| What | Outcome |\n|---|---|")
    for name, outcome in outcomes.items():
        print(f"| {name} | {outcome} |")
    failed = any(outcome.startswith(FAILED) for outcome in outcomes.values())
    return int(failed or PASSED not in outcomes.values())


if __name__ == "__main__":
    sys.exit(main())
