"""Names for downloads."""

import re

_LONGEST_STEM = 60


def named_after(project: str, document: str) -> str:
    """A file name that any system takes.

    >>> named_after("Côte d'Or: 12 farms", "brief.html"), named_after("", "brief.html")
    ('Côte-d-Or-12-farms-brief.html', 'soil-carbon-project-brief.html')
    """
    words = re.findall(r"\w+", project[:_LONGEST_STEM]) or ["soil", "carbon", "project"]
    return "-".join([*words, document])
