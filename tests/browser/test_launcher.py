import os
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import pages
import psutil


def test_a_built_wheel_serves_from_any_folder_and_stops_cleanly(visitor, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=Path(__file__).parents[2], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    place = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}}
    where = subprocess.check_output([sys.executable, "-c", "import lcd_widgets; print(lcd_widgets)"], **place)
    assert str(tmp_path / "site").encode() in where
    with pages.dashboard(stderr=subprocess.PIPE, text=True, **place) as server:
        assert visitor.open(server.url).story().startswith("Why not a histogram?")
        assert visitor.open(f"{server.url}?upload=true").story().startswith("What density lies behind")
        process = psutil.Process(server.pid)
        assert {link.laddr.ip for link in process.net_connections() if link.status == "LISTEN"} == {
            "127.0.0.1"
        }
        assert pages.status_of(server.url, Host="elsewhere.example") == 403
        kernels = process.children(recursive=True)
    assert server.returncode == 0
    assert "Traceback" not in server.stderr.read()
    assert kernels
    assert psutil.wait_procs(kernels, timeout=10)[1] == []


def test_a_port_in_use_is_one_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [sys.executable, "-m", "lcd_widgets", "--no-browser", "--port", str(taken.getsockname()[1])]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    assert "Choose another --port" in result.stderr
    assert "Traceback" not in result.stderr
