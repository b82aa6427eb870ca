"""The process behind `mrvcore` and `python -m mrvcore`."""

import gc
import io
import os
import signal
import sys
from typing import Any


class _Output(io.FileIO):
    """Once it has failed it takes no more, and a reader such as `head` may leave early."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if isinstance(error, BrokenPipeError):
                return len(data)
            raise


def _stop(*_: object) -> None:
    # An exception would be swallowed or disguised by whichever library is being imported.
    os.write(2, b"mrvcore: interrupted.\n")
    os._exit(130)


def run() -> int:
    signal.signal(signal.SIGINT, _stop)
    # Libraries make very many lasting objects. Searching them for garbage, while they load and
    # again at exit, would take a fifth of a command's time.
    gc.set_threshold(100_000)
    if sys.stdout and not sys.stdout.isatty():
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(_Output(1, "w", closefd=False)))
    from mrvcore.cli import main

    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(run())
