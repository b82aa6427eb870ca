"""Synthetic files that imitate what labs, spreadsheets and GIS programs write."""

import csv
import io
import json
from functools import reduce
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "data" / "traps"
ANSWERS = json.loads((FOLDER / "answers.json").read_text("utf-8"))


@pytest.mark.parametrize("name", ANSWERS)
def test_a_file_gives_its_known_answer(run, monkeypatch, name):
    monkeypatch.chdir(FOLDER)
    answer = ANSWERS[name]
    result = run(answer["command"], 2 if "refusal" in answer else 0)
    if "stocks" in answer:
        stocks = {row["core"]: float(row["stock"]) for row in csv.DictReader(io.StringIO(result))}
        assert stocks == pytest.approx(answer["stocks"])
    for path, value in answer.get("figures", {}).items():
        figure = reduce(dict.get, path.split("."), result)
        assert figure == (value and pytest.approx(value, rel=answer.get("tolerance", 1e-6)))
    said = " ".join(result["warnings"]) if "warning" in answer else str(result)
    for word in answer.get("warning", []) + answer.get("refusal", []):
        assert word.lower() in said.lower()
