"""Try a lesson and the dashboard on a real JupyterHub, as a student in Chromium. All of it stays on loopback.

It needs the `benchmarks` extra, and on PATH Chromium and the hub's proxy: `npm install -g configurable-http-proxy`.
The exit status is not zero if a step fails.
"""

import argparse
import contextlib
import importlib.util
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import pages

STUDENT, CLASSMATE = "ada", "ben"
LESSON = "lab/tree/lcd-lessons/2-the-active-set-method.ipynb"
DASHBOARD = "voila/render/lcd-lessons/dashboard.ipynb"
PROXY = "configurable-http-proxy"
PATIENCE = 120  # seconds for each answer, since a first visit starts a server and then a kernel
SERVER_FLAGS = [
    "--allow-root",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
KERNEL_IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
UNUSED = re.compile("fontawesome|mathjax")  # Voila's own page asks CDNs for these, and they are blocked here


def missing():
    packages = [
        name for name in ("jupyterhub", "jupyterlab", "playwright") if not importlib.util.find_spec(name)
    ]
    needs = [f'{", ".join(packages)}: pip install ".[benchmarks]"'] if packages else []
    if not shutil.which(PROXY):
        needs.append(f"{PROXY} on PATH: npm install -g {PROXY}")
    if not pages.chromium():
        needs.append("Chromium on PATH")
    return needs


def configuration(folder, port, password):
    return {
        "JupyterHub": {
            "bind_url": f"http://127.0.0.1:{port}",
            "hub_bind_url": f"http://127.0.0.1:{pages.free_port()}",
            "authenticator_class": "shared-password",
            "spawner_class": "simple",
        },
        "ConfigurableHTTPProxy": {"api_url": f"http://127.0.0.1:{pages.free_port()}"},
        "Authenticator": {"allowed_users": [STUDENT, CLASSMATE]},
        "SharedPasswordAuthenticator": {"user_password": password},
        "SimpleLocalProcessSpawner": {"home_dir_template": str(folder / "{username}")},
        "Spawner": {
            "ip": "127.0.0.1",
            "cmd": [sys.executable, "-m", "jupyterhub.singleuser"],
            "args": SERVER_FLAGS,
            "environment": {"OPENBLAS_NUM_THREADS": "1"},
            "http_timeout": PATIENCE,
        },
    }


@contextlib.contextmanager
def hub(folder, password):
    """Gives its address. As it stops, the hub stops its proxy and the students' servers."""
    port, log = pages.free_port(), folder / "hub.log"
    (folder / "hub.json").write_text(json.dumps(configuration(folder, port, password)))
    command = [sys.executable, "-m", "jupyterhub", "-f", "hub.json"]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])  # kernels run `python`
    options = {"cwd": folder, "env": {**os.environ, "PATH": path}, "stderr": subprocess.STDOUT}
    try:
        with log.open("w") as output, pages.server(command, port, stdout=output, **options) as server:
            pages.wait_until(
                lambda: pages.status_of(f"{server.url}hub/health") == 200, "the hub did not start"
            )
            yield server.url
    except Exception:
        print("The end of the hub's log:", *log.read_text().splitlines()[-30:], sep="\n", file=sys.stderr)
        raise


def copy_lessons(home):
    home.mkdir()
    command = [sys.executable, "-m", "lcd_widgets", "lessons"]
    subprocess.run(command, cwd=home, check=True, stdout=subprocess.DEVNULL)


def logged_in(browser, address, name, password):
    """A visitor who has followed a link to the hub, and has been asked to log in on the way."""
    visitor = pages.Visitor(browser)
    page = visitor.page
    page.set_default_timeout(1000 * PATIENCE)
    page.goto(address)
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    return visitor


def xsrf_token(visitor, server):
    return next(each["value"] for each in visitor.context.cookies(server) if each["name"] == "_xsrf")


def kernels_of(visitor, server):
    answer = visitor.context.request.get(
        f"{server}api/kernels", headers={"X-XSRFToken": xsrf_token(visitor, server)}
    )
    assert answer.ok, answer.text()
    return {kernel["id"] for kernel in answer.json()}


def try_lesson(student):
    page = student.page
    page.wait_for_function(KERNEL_IDLE)
    assert page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')"), "a cell has failed"
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(0)")
    question = student.story()
    student.press("Next step")
    assert student.story() != question
    student.go(student.beats().index("add"))
    assert student.story().startswith("A knot enters")
    assert not page.locator(".lcd-way-out:visible").count(), "a working lesson says that it does not work"
    print("A lesson runs in JupyterLab, and its player steps.")


def try_tour(student, server):
    first = student.open(server + DASHBOARD).story()
    student.key("ArrowRight")
    assert student.story() != first
    student.page.get_by_role("link", name="Your own data").click()
    student.page.locator(".lcd-explorer .lcd-player[data-drawn]").wait_for()
    print("The tour steps, and leads to the dashboard.")


def try_files(student, folder):
    # More than a server's websocket takes in one message.
    (folder / "large.csv").write_text("x\n" + "1.000000000\n2.000000000\n4.500000000\n" * 400_000)
    student.upload(folder / "large.csv")
    assert student.drawn("rug", "x0") == [1, 2, 4.5]
    assert "lcd-player" in student.download("A handout of this run").read_text(encoding="utf-8")
    print("A file of 14 MB is uploaded and fitted, and a handout is downloaded.")


def try_link(student):
    """Gives a link and the sentence of its picture."""
    student.choose("Source", "Simulate")
    student.go(student.beats().index("add"))
    story = student.story()
    student.take("A link to this picture")
    link = student.page.get_by_label("Link").input_value()
    assert student.open(link).story() == story
    student.page.reload()
    assert student.story() == story
    print("A link opens its picture, also after a reload.")
    return link, story


def try_ended_kernel(student):
    student.page.wait_for_function("window.jupyterapp?.widgetManager")
    student.nudge("seed")
    student.page.wait_for_function('document.querySelector(".lcd-player").player.scene.frames.length > 1')
    student.go(student.beats().index("add"))
    picture = student.story(), student.drawn("curve")
    student.page.evaluate("jupyterapp.widgetManager.kernel.shutdown()")
    with student.page.expect_navigation():
        student.page.get_by_role("button", name="Reload").click()
    student.player().wait_for()
    student.settle()
    again = student.story(), student.drawn("curve")
    assert again == picture, (picture, again, student.page.url)
    print("A page whose kernel has ended says so, and comes back to its picture.")


def try_closing(student, server, lessons_kernels):
    student.page.close()
    pages.wait_until(
        lambda: kernels_of(student, server) == lessons_kernels, "a closed page has kept its kernel"
    )
    print("Pages that were left or closed have ended their kernels.")


def try_all(browser, url, folder, password):
    server = f"{url}user/{STUDENT}/"
    student = logged_in(browser, f"{url}hub/user-redirect/{LESSON}", STUDENT, password)
    try_lesson(student)
    student.page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    lessons_kernels = kernels_of(student, server)
    try_tour(student, server)
    try_files(student, folder)
    link, story = try_link(student)
    try_ended_kernel(student)
    try_closing(student, server, lessons_kernels)

    classmate = logged_in(
        browser, link.replace(f"/user/{STUDENT}/", "/hub/user-redirect/"), CLASSMATE, password
    )
    assert classmate.story() == story
    assert f"/user/{CLASSMATE}/" in classmate.page.url
    print("A classmate gets the link's picture on their own server.")

    for visitor in (student, classmate):
        assert not visitor.errors, visitor.errors
        assert all(map(UNUSED.search, visitor.outside)), visitor.outside


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    if needs := missing():
        sys.exit("\n  ".join(["This needs", *needs]))
    from playwright.sync_api import sync_playwright

    packages = ("jupyterhub", "jupyterlab", "jupyter_server", "voila", "ipywidgets", "anywidget")
    print(", ".join(f"{name} {version(name)}" for name in packages))
    password = secrets.token_urlsafe()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        for user in (STUDENT, CLASSMATE):
            copy_lessons(folder / user)
        with (
            hub(folder, password) as url,
            playwright.chromium.launch(executable_path=pages.chromium(), args=pages.FLAGS) as browser,
        ):
            try_all(browser, url, folder, password)


if __name__ == "__main__":
    main()
