"""A result as one large number."""

from typing import NamedTuple


class Figure(NamedTuple):
    """A large number, with a label above it and a note below."""

    label: str
    value: str
    note: str
    help: str | None = None
