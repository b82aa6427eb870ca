"""The process behind `mrvcore` and `python -m mrvcore`."""

import gc
import sys

from mrvcore.cli import main


def run() -> int:
    # Libraries make very many lasting objects. Searching them for garbage, while they load and
    # again at exit, would take a fifth of a command's time.
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(run())
