"""The manual's own command and configuration, with only its names and ports changed."""

import http.client
import os
import re
import shutil
import ssl
import subprocess
from pathlib import Path

import pages
import pytest

MANUAL = (Path(__file__).parents[2] / "docs/serving.md").read_text(encoding="utf-8")
PATH = "/course/stats/"
# What Debian's nginx.conf puts around a site, but with every file in the test's folder.
AROUND = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{}}
http {{
    access_log off; sendfile on; tcp_nopush on; gzip on;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    {site}
}}
"""


@pytest.fixture(scope="module")
def port(browser, tmp_path_factory):
    """The proxy's."""
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not nginx or not shutil.which("openssl"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this test needs nginx and openssl")
    folder, port = tmp_path_factory.mktemp("nginx"), pages.free_port()
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj /CN=test"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    flags = re.search(r"^lcd-widgets --port 8866 --no-browser (--base-url .*)", MANUAL, re.MULTILINE)[1]
    with pages.dashboard(
        *flags.replace("stats.example.edu", f"{pages.PUBLIC_NAME}:{port}").split()
    ) as server:
        site = re.search(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)[1]
        site = site.replace("listen 443", f"listen 127.0.0.1:{port}").replace("/etc/ssl/stats", str(folder))
        site = site.replace("http://127.0.0.1:8866", server.url.removesuffix("/"))
        site = site.replace("stats.example.edu", pages.PUBLIC_NAME)
        (folder / "nginx.conf").write_text(AROUND.format(site=site))
        with pages.server([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], port):
            yield port


def status(port, route, **headers):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    connection = http.client.HTTPSConnection("127.0.0.1", port, timeout=60, context=context)
    connection.request("GET", PATH + route, headers={"Host": f"{pages.PUBLIC_NAME}:{port}", **headers})
    code = connection.getresponse().status
    connection.close()
    return code


def test_from_the_tour_to_an_upload_a_download_a_link_and_leaving(browser, port, tmp_path):
    visitor, asked = pages.Visitor(browser, ignore_https_errors=True), []
    page, url = visitor.page, f"https://{pages.PUBLIC_NAME}:{port}{PATH}"
    assert visitor.open(url.removesuffix("/") + "?utm_source=mail").story().startswith("Why not a histogram?")
    page.on("response", lambda response: asked.append((response.url, response.status)))

    page.get_by_role("link", name="Your own data").click(no_wait_after=True)
    page.locator(".lcd-opening .lcd-player[data-drawn]").wait_for()
    page.locator(".lcd-opening").wait_for(state="detached")
    (tmp_path / "mine.csv").write_text("height\n1.5\n2.25\n2.75\n3.5\n4.25\n6.5\n")
    visitor.upload(tmp_path / "mine.csv")
    assert visitor.drawn("rug", "x0") == [1.5, 2.25, 2.75, 3.5, 4.25, 6.5]
    assert "height" in visitor.download("A handout").read_text(encoding="utf-8")

    visitor.choose("Source", "Simulate")
    visitor.take("A link to this picture")
    link, story = page.get_by_label("Link").input_value(), visitor.story()
    assert link.startswith(f"{url}?")
    assert visitor.open(f"{link}&theme=dark").story() == story

    def kernel():
        return "api/kernels/" + page.evaluate("jupyterapp.widgetManager.kernel.id")

    # The server ends this page's kernel, and the banner's Reload brings another.
    page.wait_for_function("window.jupyterapp?.widgetManager")
    assert [each for each in asked if each[1] >= 400 or not each[0].startswith((url, "blob:"))] == []
    page.evaluate("() => { dispatchEvent(new Event('pagehide')); }")
    with page.expect_navigation():
        page.locator(".lcd-banner").get_by_role("button", name="Reload").click()
    page.locator(".lcd-opening").wait_for(state="detached")
    assert page.url.startswith(f"{url}?")
    assert visitor.story() == story

    page.wait_for_function("window.jupyterapp?.widgetManager")
    last = kernel()
    socket = {"Upgrade": "websocket", "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "A" * 22 + "=="}
    assert status(port, f"{last}/channels", Origin=url.removesuffix(PATH), **socket) == 101
    assert status(port, f"{last}/channels", Origin="https://elsewhere.test", **socket) == 403
    page.goto("about:blank")
    for _ in range(600):
        if status(port, last) == 404:
            break
        page.wait_for_timeout(100)
    assert status(port, last) == 404
    assert (visitor.errors, visitor.outside) == ([], [])
    visitor.context.close()


def test_the_first_picture_is_not_held_back(port):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    connection = http.client.HTTPSConnection("127.0.0.1", port, timeout=60, context=context)
    connection.request("GET", f"{PATH}?upload=true")
    response, page = connection.getresponse(), b""
    while not page.endswith(b"})();</script>\n") or b'"digests": {' not in page:
        page += response.read1(1 << 20)
        assert b'kernelId": ' not in page
    connection.close()


@pytest.mark.parametrize(
    "route", ["", "lcd-widgets/drawn/any", "voila/static/voila.js", "voila/templates/lab/static/index.css"]
)
def test_other_hosts_and_sites_are_refused(port, route):
    assert status(port, route) < 300
    assert status(port, route, Host="elsewhere.test") == 403
    assert status(port, route, Origin="https://elsewhere.test") == 403
