"""Several labels in one flag, as in `--merge north,east`."""

import csv
from collections.abc import Iterable


def split_labels(text: str) -> tuple[str, ...]:
    """The labels between commas. One that holds a comma stands in quotes.

    >>> split_labels('north, east,"wet, low"')
    ('north', 'east', 'wet, low')
    """
    rows = csv.reader([text.replace("\n", " ")])
    return tuple(label.strip() for label in next(rows, []))


def join_labels(labels: Iterable[str]) -> str:
    """The reverse of `split_labels`."""
    return ",".join(map(_quoted_if_needed, labels))


def _quoted_if_needed(label: str) -> str:
    if "," not in label and '"' not in label:
        return label
    escaped = label.replace('"', '""')
    return f'"{escaped}"'
