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
        words, target = (words[:-2], words[-1]) if ">" in words else (words, None)
        assert main(words) == status
        out, err = capsys.readouterr()
        if target:
            Path(target).write_bytes(out.encode())
        if status:
            assert out == ""
        return err if status else json.loads(out) if "--json" in words else out

    return run
