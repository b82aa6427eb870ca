import json
import shlex
from pathlib import Path

import pytest

from mrvcore.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder. Return its JSON, its text, or its refusal."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        words = shlex.split(line.removeprefix("mrvcore "))
        target = None
        if ">" in words:
            *words, _, target = words
        assert main(words) == status
        out, err = capsys.readouterr()
        if target:
            Path(target).write_bytes(out.encode())
        if status:
            assert out == ""
            return err
        if "--json" in words:
            return json.loads(out)
        return out

    return run
