"""A process that can open no file and no connection, for formats that may name others.

The system itself enforces this, whatever library makes the attempt. Windows has no such limit.
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import mrvcore
from mrvcore import limits
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile

REFUSED = 2  # the status with which such a process ends, after it has written why
_SECONDS = 300


def confine() -> None:
    """From now on, this process can open nothing. It cannot even import a module."""
    import resource  # Windows lacks it

    resource.setrlimit(resource.RLIMIT_NOFILE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def is_confined() -> bool:
    if os.name != "posix":
        return False
    import resource  # Windows lacks it

    return resource.getrlimit(resource.RLIMIT_NOFILE) == (0, 0)


def output_of(module: str, file: InputFile, arguments: Sequence[str]) -> bytes:
    """Run a module that confines itself. Its input is the file, whose name comes first."""
    search_path = [str(Path(mrvcore.__file__).parents[1]), *filter(None, sys.path)]
    name = file.name.replace("\0", "")
    try:
        process = subprocess.run(
            [sys.executable, "-P", "-m", module, name, *arguments],
            input=file.read(limits.UNPACKED_BYTES),
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path)},
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{file.name} takes too long to read. Clip it to the project.") from None
    if process.returncode == REFUSED:
        raise InputError(process.stdout.decode(errors="replace"))
    if process.returncode != 0:
        raise InputError(f"{file.name} is damaged. Export it again, as a GeoTIFF if you can.")
    return process.stdout
