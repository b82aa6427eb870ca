import ast
from collections import Counter
from pathlib import Path

import mrvcore


def test_a_class_name_means_one_thing():
    names = Counter(
        node.name
        for path in Path(mrvcore.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ClassDef)
    )
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
