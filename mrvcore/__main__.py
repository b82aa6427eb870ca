"""The process behind `mrvcore` and `python -m mrvcore`."""

import gc
import io
import os
import signal
import sys
from typing import Any

_STANDARD_OUTPUT = 1
_STANDARD_ERROR = 2
_INTERRUPTED = 128 + signal.SIGINT  # the exit status that a shell expects


class _Output(io.FileIO):
    """Standard output to a pipe or a file.

    After a failed write it discards the rest, so that the failure is reported only once. It is no
    failure when a reader such as `head` leaves early.
    """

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
    os.write(_STANDARD_ERROR, b"mrvcore: interrupted.\n")
    os._exit(_INTERRUPTED)


def run() -> int:
    """Set up the process, run the command, and return its exit status."""
    signal.signal(signal.SIGINT, _stop)
    # Libraries make very many lasting objects. Searching them for garbage, while they load and
    # again at exit, would take a fifth of a command's time.
    gc.set_threshold(100_000)
    is_redirected = sys.stdout is not None and not sys.stdout.isatty()
    if is_redirected:
        output = _Output(_STANDARD_OUTPUT, "w", closefd=False)
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(output))

    from mrvcore.cli import main  # only now, so that the settings above hold while it loads

    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(run())
