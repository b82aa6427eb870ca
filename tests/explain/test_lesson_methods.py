import re

import pytest

from mrvcore.cli import main
from mrvcore.explain.simulation import lesson_methods

METHODS = {
    name: method
    for name, method in vars(lesson_methods).items()
    if isinstance(method, lesson_methods.LessonMethod)
}
IN_PYTHON = [name for name, method in METHODS.items() if method.language == "python"]
COMMANDS = [name for name in METHODS if name not in IN_PYTHON]


@pytest.mark.parametrize("name", IN_PYTHON)
def test_a_lessons_code_prints_what_the_page_says(name, capsys):
    exec(METHODS[name].code, {})
    assert capsys.readouterr().out.strip() == METHODS[name].prints


@pytest.mark.parametrize("name", COMMANDS)
def test_a_lessons_command_prints_the_rows_that_the_page_quotes(name, capsys):
    _, *arguments = METHODS[name].code.replace("\\", "").split()
    assert main(arguments) == 0
    printed = capsys.readouterr().out
    for row in METHODS[name].prints.splitlines():
        assert row.removesuffix("...") in printed


@pytest.mark.parametrize("name", IN_PYTHON)
def test_a_lessons_code_imports_only_released_modules(name):
    imported = re.findall(r"(?:from|import) (mrvcore\S*)", METHODS[name].code)
    assert set(imported) <= {"mrvcore", "mrvcore.simulation", "mrvcore.economics"}
