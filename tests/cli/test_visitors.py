"""What a visitor costs the server, and what they can do with it."""

import asyncio
import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import pages
import psutil
import pytest
from light_visitor import LightVisitor
from tornado.websocket import websocket_connect

pytestmark = pytest.mark.served


def message(kind, **content):
    header = {"msg_id": str(uuid.uuid4()), "msg_type": kind, "session": "test", "version": "5.3"}
    parts = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
    return json.dumps({**parts, "channel": "shell"})


async def replies_to_code(address, code):
    """A kernel answers in order, so it has dealt with the code when it answers the next request."""
    socket, replies = await websocket_connect(address), []
    await socket.write_message(message("execute_request", code=code, silent=False))
    await socket.write_message(message("comm_info_request"))
    while "comm_info_reply" not in replies:
        reply = await asyncio.wait_for(socket.read_message(), 60)
        replies.append(json.loads(reply)["header"]["msg_type"])
    socket.close()
    return replies


def test_the_tour_costs_no_kernel_and_a_kernel_runs_no_code_of_its_visitor(tmp_path):
    with pages.dashboard("--max-visitors", "1") as server:
        for _ in range(3):
            LightVisitor(server.url).sees_tour()
        assert psutil.Process(server.pid).children() == []

        visitor = LightVisitor(f"{server.url}?upload=true")
        visitor.reads_all()
        address = f"{server.url}api/kernels/{visitor.kernel_id}/channels".replace("http", "ws")
        code = f"open({str(tmp_path / 'written')!r}, 'w')"
        with ThreadPoolExecutor(1) as thread:  # Playwright may have a loop running in this one
            replies = thread.submit(asyncio.run, replies_to_code(address, code)).result()
        assert "execute_reply" not in replies
        assert not (tmp_path / "written").exists()

        assert "The controls are full" in LightVisitor(f"{server.url}?upload=true").reads_all()
        visitor.leave()
        assert LightVisitor(f"{server.url}?upload=true").reads('"kernelId": "')
