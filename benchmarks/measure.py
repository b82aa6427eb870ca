"""Timing, peak memory, and one way to print a result."""

import os
import subprocess
import sys
import time
from statistics import median

MB = 2**20
_WITH_STATUS = """
from mrvcore.__main__ import run
status = run()
print(open("/proc/self/status").read())
exit(status)"""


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
    start, line = time.perf_counter(), [sys.executable, "-c", _WITH_STATUS, *map(str, words)]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, int(done.stdout.split("VmHWM:")[1].split()[0]) / 1024


def cpu_command(*words):
    """As `command`, but with the seconds of processor time, which other work hardly changes."""
    before = os.times()
    _, memory = command(*words)
    after = os.times()
    user = after.children_user - before.children_user
    return user + after.children_system - before.children_system, memory


def report(what, figure, target=None, met=None):
    verdict = f"  [{target}: {'met' if met else 'MISSED'}]" if target else ""
    print(f"  {what}: {figure}{verdict}", flush=True)
