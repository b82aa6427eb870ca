"""The tutorial's code and commands run in order, and print what it quotes."""

import re
from pathlib import Path

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"
STEP = re.compile(r"```(python|sh)\n(.*?)```\n\n((?:> .*?\n)*)", re.S)


def test_the_tutorial(run):
    steps = STEP.findall(TUTORIAL.read_text("utf-8"))
    assert len(steps) == 7
    assert sum(bool(quoted) for _, _, quoted in steps) == 4
    for language, code, quoted in steps:
        if language == "python":
            exec(code, {})
        else:
            printed = " ".join(run(code.replace("\\\n", " ")).split())
            assert " ".join(quoted.replace("> ", "").split()) in printed
