"""A page whose controls are late, full or broken says so."""

import json
import os
import subprocess

import faulty_kernels
import pages
import psutil
import pytest
from light_visitor import LightVisitor


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with faulty_kernels.dashboard(tmp_path_factory.mktemp("server"), "--max-visitors", "2") as server:
        yield server


def note(visitor, text):
    return visitor.page.locator(".lcd-opening > aside", has_text=text)


def kernel_of(server, query):
    def find():
        for child in psutil.Process(server.pid).children():
            if child.status() != psutil.STATUS_ZOMBIE and child.environ().get("QUERY_STRING") == query:
                return child

    return pages.wait_until(find, f"no kernel has started for {query}")


def steps_without_controls(visitor):
    first = visitor.story()
    visitor.press("Next step")
    return visitor.story() != first


@pytest.mark.parametrize("fault", ["launch", "dies", "raises"])
def test_a_kernel_that_fails_as_it_starts(visitor, server, fault):
    earlier = len(server.terminal.read_text())
    visitor.page.goto(f"{server.url}?upload=true&fault={fault}", wait_until="commit")
    note(visitor, "The controls could not start. Reload the page.").wait_for()
    assert steps_without_controls(visitor)
    printed = server.terminal.read_text()[earlier:]
    assert "controls could not start. Reloading the page starts another" in printed
    assert ("A library is broken" in printed) == (fault == "raises")


def test_a_kernel_that_dies_before_a_page_without_a_picture_has_connected(visitor, server):
    held, query = [], "example=teaching&theme=dark"
    visitor.page.route("**/static/voila.js*", lambda route: held.append(route))
    visitor.page.goto(f"{server.url}?{query}", wait_until="commit")
    while not held:
        visitor.page.wait_for_timeout(100)
    kernel_of(server, query).kill()
    held[0].fulfill(body="")
    note(visitor, "The controls could not start").wait_for()


def test_waiting_in_line_then_a_kernel_that_dies_later_and_a_full_server(browser, visitor, server):
    visitor.open(server.url)  # the browser is then quick to ask for the next page
    first = LightVisitor(f"{server.url}?upload=true&fault=stalls")
    stalled = kernel_of(server, "upload=true&fault=stalls")
    visitor.page.get_by_role("link", name="Your own data").click(no_wait_after=True)
    note(visitor, "you are number 1 in line").wait_for()

    late = pages.Visitor(browser)
    late.page.goto(f"{server.url}?upload=true")
    note(late, "The controls are full").wait_for()
    assert steps_without_controls(late)
    late.page.get_by_role("link", name="the tour").click()
    assert late.verdict("Why not a histogram?")
    assert late.errors == []
    late.context.close()

    stalled.kill()
    first.leave()
    visitor.page.locator(".lcd-opening").wait_for(state="detached")
    deaths = server.terminal.read_text().count("kernel has died")
    kernel_of(server, "upload=true").kill()
    visitor.page.locator(".lcd-banner").get_by_role("button", name="Reload").wait_for()
    assert server.terminal.read_text().count("kernel has died") == deaths + 1


def test_a_front_end_for_another_ipywidgets(visitor, tmp_path):
    manager = tmp_path / "labextensions/@jupyter-widgets/jupyterlab-manager"
    manager.mkdir(parents=True)
    (manager / "package.json").write_text(json.dumps({"version": "3.1.11"}))
    environment = {**os.environ, "JUPYTER_PATH": str(tmp_path)}
    with pages.dashboard(env=environment, stderr=subprocess.PIPE, text=True) as server:
        visitor.open(server.url).page.get_by_role("link", name="Your own data").click()
        note(visitor, 'start the server again: pip install "ipywidgets>=8.1"').wait_for()
        assert steps_without_controls(visitor)
        assert psutil.Process(server.pid).children() == []
    assert "lcd-widgets: The controls cannot be drawn" in server.stderr.read()
