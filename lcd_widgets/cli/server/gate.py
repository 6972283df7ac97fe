"""Refuses a request that is for another host or from another site, whatever its route.

Without that, a web site could reach the server through a visitor's browser, as by DNS rebinding.
"""

from __future__ import annotations

from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher
from tornado.web import RequestHandler

from .addresses import Host, is_our_host, is_our_origin
from .terminal import report


class Strangers(Matcher):
    def __init__(self, public: Host | None) -> None:
        self._public = public

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        """Tornado takes the first route whose matcher gives anything but None."""
        origin = request.headers.get("Origin")
        from_us = origin is None or is_our_origin(origin, request.host, self._public)
        return None if from_us and is_our_host(request.host, self._public) else {}


class Refusal(RequestHandler):
    def prepare(self) -> None:
        headers = self.request.headers
        asked = f"Host {self.request.host[:100]!r}"
        if "Origin" in headers:
            asked += f" and Origin {headers['Origin'][:100]!r}"
        report(f"Refused a request with {asked}. If visitors use that address, name it with --public-host.")
        self.set_status(403)
        self.set_header("Content-Type", "text/plain")
        self.finish(
            "This server does not answer at this address. Whoever runs it can name it with --public-host.\n"
        )
