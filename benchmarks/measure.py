"""Timing, peak memory, and one way to print a result."""

import subprocess
import sys
import time
from contextlib import suppress
from statistics import median

import psutil

MB = 2**20


def seconds(work, repeats=1):
    """The median of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def command(*words):
    """The seconds and the peak resident megabytes of one `mrvcore` command, on Linux."""
    start, peak = time.perf_counter(), 0
    line = [sys.executable, "-m", "mrvcore", *map(str, words)]
    process = psutil.Popen(line, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(OSError, IndexError), open(f"/proc/{process.pid}/status") as status:  # noqa: PTH123
            peak = int(status.read().split("VmHWM:")[1].split()[0]) / 1024
        time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"{' '.join(line)} failed.")
    return time.perf_counter() - start, peak


def report(what, figure, target=None, met=None):
    verdict = f"  [{target}: {'met' if met else 'MISSED'}]" if target else ""
    print(f"  {what}: {figure}{verdict}", flush=True)
