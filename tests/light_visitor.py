"""A visitor without a browser: it reads a page as it arrives, and asks for what the first picture needs."""

import http.client
import re
from urllib.parse import urlsplit


class LightVisitor:
    def __init__(self, url):
        parts = urlsplit(url)
        self._port, self._path = parts.port, parts.path
        self._connection = self._ask("GET", f"?{parts.query}")
        self._response = self._connection.getresponse()
        self._received = b""

    def _ask(self, method, address, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=300)
        connection.request(method, self._path + address, headers=headers)
        return connection

    def _fetch(self, method, address, **headers):
        connection = self._ask(method, address, **headers)
        response = connection.getresponse()
        response.read()
        connection.close()
        assert response.status < 300, f"{address}: {response.status}"

    @property
    def page(self):
        return self._received.decode(errors="replace")

    @property
    def kernel_id(self):
        return re.search(r'"kernelId": "([\w-]+)"', self.page)[1]

    def reads(self, *texts):
        """Read until one of these has come. False if the page ends first."""
        while not any(text.encode() in self._received for text in texts):
            if not (more := self._response.read1(1 << 20)):
                return False
            self._received += more
        return True

    def reads_all(self):
        self._received += self._response.read()
        return self.page

    def sees_tour(self):
        script = re.search(r'<script src="(.+?)"', self.reads_all())[1]
        self._fetch("GET", script, **{"Accept-Encoding": "gzip"})

    def sees_picture(self):
        """False if the page has none ahead of its kernel. Otherwise it is reported as drawn, as a browser does."""
        if not self.reads('"digests": {'):  # the last of what the picture is given
            return False
        script, drawn = (
            re.search(rf'"{key}": "(lcd-widgets/.+?)"', self.page)[1] for key in ("bokeh", "drawn")
        )
        self._fetch("GET", script, **{"Accept-Encoding": "gzip"})
        self._fetch("GET", drawn)
        return True

    def leave(self):
        """Close the page, and end its kernel if it has been told of one."""
        if '"kernelId"' in self.page:
            token = re.search(r"_xsrf=([^;]+)", self._response.getheader("Set-Cookie"))[1]
            headers = {"Cookie": f"_xsrf={token}", "X-XSRFToken": token}
            self._fetch("POST", f"voila/api/shutdown/{self.kernel_id}", **headers)
        self._response.close()
        self._connection.close()
