"""A server on the loopback address and the system's Chromium, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass

from playwright.sync_api import sync_playwright

# MRVCORE_COMMAND points the tests at another installation, such as a wheel's.
_COMMAND = os.environ.get("MRVCORE_COMMAND")
DASHBOARD = [_COMMAND, "app"] if _COMMAND else [sys.executable, "-m", "mrvcore", "app"]
_NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, _NAMES)), None)
_QUIET = ("background-networking", "component-update", "sync", "gpu", "quic")
PHONE = 375  # pixels across
LAPTOP = 1366


@dataclass(frozen=True)
class Server:
    port: int
    pid: int

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"


@contextmanager
def serve(command=DASHBOARD):
    """Start in an empty folder, and wait for the port without opening any page."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    words = [*command, f"--server.port={port}", "--server.headless=true", "--logger.level=warning"]
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL)
        try:
            _wait_for(port, process)
            yield Server(port, process.pid)
        finally:
            process.kill()
            process.wait()


def _wait_for(port, process):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.02)
    raise RuntimeError("The server did not start.")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = [f"--disable-{name}" for name in _QUIET]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
