import contextlib
import re

import pages
import psutil
import pytest
from proxy import Proxy


@pytest.fixture(scope="module")
def server(browser):
    with pages.dashboard() as server:
        yield server


@pytest.fixture
def network(server):
    with contextlib.closing(Proxy(server.url)) as proxy:
        yield proxy


def newest_kernel(server):
    return max(psutil.Process(server.pid).children(), key=psutil.Process.create_time)


def banner(visitor, text=None):
    return visitor.page.locator(".lcd-banner", has_text=text)


def wait_for_points(visitor, count):
    script = """(count) => document.querySelector(".lcd-player").player.panels
        .flatMap((panel) => panel.figure?.plot.renderers ?? [])
        .some(({name, data_source}) => name === "rug" && data_source.data.x0.length === count)"""
    visitor.page.wait_for_function(script, arg=count)


def test_a_page_resumes_with_its_changes_and_its_upload(visitor, network, tmp_path):
    (tmp_path / "mine.csv").write_text("height\n1.5\n2.25\n2.75\n3.5\n4.25\n6.5\n")
    visitor.open(f"{network.url}?family=normal&n=7&seed=2&template=classic&theme=none&fbclid=x")
    visitor.select("Source", "Upload")
    visitor.upload(tmp_path / "mine.csv")
    visitor.choose("Source", "Simulate")

    network.stall()
    for _ in range(3):  # the first change is lost on the way, and the widget holds the others back
        visitor.control("n").locator(".noUi-handle").press("ArrowRight")
    banner(visitor, "The connection is lost").wait_for()
    visitor.go(1)
    assert visitor.story().startswith("Start with a straight line")
    network.restore()
    banner(visitor).wait_for(state="hidden")
    wait_for_points(visitor, 25)
    assert visitor.control("n").locator(".widget-readout").inner_text() == "25"

    network.cut()
    banner(visitor, "The connection is lost").wait_for()
    visitor.select("Source", "Upload")
    network.restore()
    banner(visitor).wait_for(state="hidden")
    wait_for_points(visitor, 6)


def test_a_kernel_that_is_gone_is_replaced_and_a_page_that_is_left_ends_its_own(visitor, network, server):
    visitor.open(f"{network.url}?example=gumbel25")
    visitor.unfold()
    visitor.choose("Method", "ICMA")
    network.cut()
    banner(visitor, "The connection is lost").wait_for()
    visitor.go(3)
    story = visitor.story()
    newest_kernel(server).kill()
    with visitor.page.expect_request(re.compile(r"/api/kernels/[\w-]+$")) as asked:
        network.restore()
    assert asked.value.headers["x-xsrftoken"]  # without which a hub would not say that the kernel is gone
    with visitor.page.expect_navigation():
        banner(visitor, "same picture").get_by_role("button", name="Reload").click()
    visitor.control("Model").wait_for()
    assert visitor.story() == story

    kernel = newest_kernel(server)
    assert pages.status_of(f"{server.url}voila/api/shutdown/any", data=b"") == 403
    visitor.page.goto("about:blank")
    assert psutil.wait_procs([kernel], timeout=60)[1] == []


def test_a_page_that_is_left_while_its_kernel_starts_ends_it(visitor, server):
    process = psutil.Process(server.pid)
    before = set(process.children())
    visitor.page.goto(f"{server.url}?upload=true", wait_until="commit")
    while not (started := set(process.children()) - before):
        visitor.page.wait_for_timeout(50)
    visitor.page.goto("about:blank")
    assert psutil.wait_procs(started, timeout=60)[1] == []
