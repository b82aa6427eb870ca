"""GSTools takes a second to import, so it is loaded on first use, or while a server starts."""

import threading
from types import ModuleType

_THREAD_NAME = "gstools-import"


def gstools() -> ModuleType:
    """The GSTools package, which the first call imports."""
    import gstools as package

    module: ModuleType = package
    return module


def load_in_background() -> None:
    """Import GSTools while a new server waits for its first visitor's browser."""
    threading.Thread(target=gstools, name=_THREAD_NAME, daemon=True).start()


def finish_loading() -> None:
    """Wait for a background import, if one is under way.

    Two threads that import SciPy at the same time can each be handed a half-loaded module.
    """
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join()
