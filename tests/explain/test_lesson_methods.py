import pytest

from mrvcore.explain.simulation import lesson_methods

METHODS = {
    name: method
    for name, method in vars(lesson_methods).items()
    if isinstance(method, lesson_methods.LessonMethod)
}


@pytest.mark.parametrize("name", METHODS)
def test_a_lessons_code_prints_what_the_page_says(name, capsys):
    exec(METHODS[name].code, {})
    assert capsys.readouterr().out.strip() == METHODS[name].prints
