"""Write docs/api.md from the docstrings of the released names. `make docs` runs this."""

import dataclasses
import importlib
import inspect
import re
import textwrap
from pathlib import Path

MODULES = ("mrvcore", "mrvcore.simulation", "mrvcore.economics")
PAGE = Path(__file__).with_name("api.md")
HEADER = """# The library

Every public name, as its docstring explains it. `make docs` writes this page, and the tests run the
examples. Bad input raises `mrvcore.InputError`.
"""


def api_reference():
    parts = [HEADER]
    for module_name in MODULES:
        module = importlib.import_module(module_name)
        parts.append(f"## `{module_name}`\n")
        for name in module.__all__:
            parts.append(entry(name, getattr(module, name)))
    return "\n".join(parts)


def entry(name, released):
    blocks = [f"### `{name}`"]
    if inspect.isfunction(released):
        blocks.append(f"```python\n{signature(name, released)}\n```")
    blocks += [as_markdown(block) for block in inspect.getdoc(released).split("\n\n")]
    if inspect.isclass(released) and members(released):
        blocks.append("Properties and methods:\n\n" + "\n".join(members(released)))
    return "\n\n".join(blocks) + "\n"


def signature(name, function):
    """Without annotations, which the docstring says in words."""
    whole = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in whole.parameters.values()]
    text = f"{name}{inspect.Signature(bare)}"
    return textwrap.fill(text, 96, subsequent_indent="    ")


def as_markdown(block):
    heading, _, body = block.partition("\n")
    if block.startswith(">>>"):
        return f"```pycon\n{block}\n```"
    if heading in ("Args:", "Attributes:", "Raises:"):
        items = re.sub(r"^    (\w+): ", r"- `\1`: ", body, flags=re.MULTILINE)
        return f"{heading.replace('Args', 'Arguments')}\n\n" + items.replace("\n        ", "\n  ")
    if heading == "Returns:":
        return f"Returns: {textwrap.dedent(body)}"
    return block


def members(released):
    """The first paragraph of each public property and method that has a docstring of ours."""
    lines = []
    for name, member in vars(released).items():
        is_field = dataclasses.is_dataclass(released) and name in released.__dataclass_fields__
        if name.startswith("_") or is_field:
            continue
        docstring = getattr(getattr(member, "__func__", member), "__doc__", None)
        if docstring and not docstring.strip().startswith(">>>"):
            summary = " ".join(inspect.cleandoc(docstring).split("\n\n")[0].split())
            lines.append(f"- `{name}`: {summary}")
    return lines


if __name__ == "__main__":
    PAGE.write_text(api_reference(), encoding="utf-8")
