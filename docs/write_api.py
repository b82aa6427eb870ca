"""Write docs/api.md from the docstrings of the released names. `make docs` runs this."""

import dataclasses
import importlib
import inspect
import re
import textwrap
from pathlib import Path

MODULES = ("mrvcore", "mrvcore.simulation", "mrvcore.economics")
PAGE = Path(__file__).with_name("api.md")
LEFT_OUT = (">>>", "Raises:")  # examples, and the one error that every name raises
INTERNAL = "For internal use"
HEADER = """# The library

`make docs` writes this page from the docstrings. In Python, `help(mrvcore.estimate)` and the like
also give an example of each name. The [reference](reference.md#library) has some to start from.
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
    """The docstring without its examples. A class's methods are listed with its attributes."""
    heading = f"### `{name}`"
    paragraphs = inspect.getdoc(released).split("\n\n")
    blocks = [as_markdown(block) for block in paragraphs if not block.startswith(LEFT_OUT)]
    if inspect.isfunction(released):
        call = signature(name, released)
        code = textwrap.fill(call, 100, initial_indent=4 * " ", subsequent_indent=8 * " ")
        return "\n\n".join([heading, code, *blocks]) + "\n"
    prose = [block for block in blocks if not block.startswith("- ")]
    lists = [block for block in blocks if block.startswith("- ")]
    lines = "\n".join([*lists, *members(released)]).splitlines()
    items = [line for line in lines if INTERNAL not in line]
    return "\n\n".join([heading, *prose, "\n".join(items)]) + "\n"


def signature(name, function):
    """Without annotations, which the docstring says in words."""
    whole = inspect.signature(function)
    arguments = [p for p in whole.parameters.values() if p.name != "self"]
    bare = [p.replace(annotation=p.empty) for p in arguments]
    return f"{name}{inspect.Signature(bare)}"


def as_markdown(block):
    heading, _, body = block.partition("\n")
    if heading in ("Args:", "Attributes:"):
        items = re.sub(r"^    (\w+): ", r"- `\1`: ", body, flags=re.MULTILINE)
        return items.replace("\n        ", "\n  ")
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
            attribute = getattr(released, name)
            is_method = inspect.isfunction(attribute) or inspect.ismethod(attribute)
            shown = signature(name, attribute) if is_method else name
            lines.append(f"- `{shown}`: {summary}")
    return lines


if __name__ == "__main__":
    PAGE.write_text(api_reference(), encoding="utf-8")
