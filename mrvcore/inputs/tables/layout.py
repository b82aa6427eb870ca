"""Where the table is on a sheet: its header, and the rows that are not data."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from mrvcore.inputs.cells import NUMBER, is_number, is_word, key, parse_number

_UNIT = re.compile(r"[(\[].*[)\]]|.*[/%°²³].*|.*-[123]|[ck]?m|mm|ha|k?g|t|ppm|deg(rees?)?|units?")
_SUMMARY = (
    "average|avg|mean|median|(?:sub|grand )?totals?|sum|count|minimum|maximum|variance|"
    r"std?\.? ?dev\.?|standard (?:deviation|error)|mittelwert|durchschnitt|summe|gesamt|"
    "moyenne|somme|promedio|suma|média|gemiddelde|totaal|totale"
)
# Also a compass point or a name, so these count only among other summary rows.
_SHORT_SUMMARY = r"n|se|sem|sd|std|cv|var|min|max|range|media"
_HEAD = 200


def numeric_columns(cells: pd.DataFrame) -> list[int]:
    """The columns that hold more numbers than words, judged on rows from top to bottom."""
    sample = cells.iloc[:: max(len(cells) // _HEAD, 1)]
    return [
        j
        for j, column in sample.items()
        if sum(map(is_number, column)) >= max(sum(map(is_word, column)), 1)
    ]


def bare_name(name: str) -> str:
    """A column's key without a unit in brackets."""
    return key(re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", name))


def header_row(cells: pd.DataFrame, wanted: Collection[str]) -> int:
    """The row that names the wanted columns, or else has the most words above numbers."""
    numeric, names = numeric_columns(cells), {key(name) for name in wanted}
    head = cells.head(_HEAD)

    def merit(number: int) -> tuple[int, int, bool]:
        row = dict(zip(head.columns, head.loc[number].tolist(), strict=True))
        filled = {text for text in row.values() if text}
        words = {row[j] for j in numeric if row[j] and not is_number(row[j])}
        named = names & {form(text) for text in filled for form in (key, bare_name)}
        return len(named), 2 * len(words) + len(filled), number + 1 in cells.index

    # A header cannot lie below three rows of data in a row.
    full = [bool(numeric) and all(map(is_number, row)) for row in head[numeric].to_numpy()]
    end = next((i + 1 for i in range(len(full)) if full[i : i + 3] == [True] * 3), len(full))
    best = max(head.index[:end], key=merit)
    return int(best if merit(best)[0] or not names else max([best, *head.index], key=merit))


def column_names(header: pd.Series) -> list[str]:
    """Unique names: blank and repeated headers get their column's letter."""
    names = [" ".join(text.split()) for text in header]
    counts = Counter(map(key, names))
    taken: list[str] = []
    for name, j in zip(names, header.index, strict=True):
        while not name or counts[key(name)] > 1 or name in taken:
            name = f"{name} (column {_letter(j)})" if name else f"column {_letter(j)}"
        taken.append(name)
    return taken


def _letter(j: int) -> str:
    return (_letter(j // 26 - 1) if j >= 26 else "") + chr(65 + j % 26)


def units_rows(body: pd.DataFrame) -> list[int]:
    """Rows straight under the header that have no number, and a unit above numbers."""
    numeric, found = numeric_columns(body), []
    for number, row in body.head(2).iterrows():
        words = [text.lower() for text in row[numeric] if is_word(text)]
        unitlike = row.iloc[0] == "" or any(map(_UNIT.fullmatch, words))
        if any(map(is_number, row)) or not words or not unitlike:
            break
        found.append(number)
    return found


def rows_that_are_not_data(body: pd.DataFrame) -> dict[int, str]:
    """Notes and summary rows, each with the reason to leave it out."""
    numeric = numeric_columns(body)
    if not numeric:
        return {}
    found = dict(_notes(body, numeric))
    found |= _summaries(body.drop(list(found)), numeric)
    return found | dict(_unlabelled_summary(body.drop(list(found)), numeric))


def _notes(body: pd.DataFrame, numeric: list[int]) -> Iterator[tuple[int, str]]:
    numberless = np.ones(len(body), dtype=bool)
    for _, column in body.items():
        numberless &= ~column.str.fullmatch(NUMBER.pattern).to_numpy()
    last = np.logical_and.accumulate(numberless[::-1])[::-1]
    lone = ((body != "").sum(axis=1) == 1) & (body.shape[1] > 1)
    empty = (body[numeric] == "").all(axis=1)
    comment = body.iloc[:, 0].str.startswith("# ")
    for number in body.index[comment | (last & (lone | empty))]:
        yield number, "it holds a note or a label, and no measurement"


def _summaries(body: pd.DataFrame, numeric: list[int]) -> dict[int, str]:
    """A word such as "average" can be a class too, so the row must also stand out."""
    filled = body != ""
    gappy = (~filled.loc[:, filled.mean() > 0.5].drop(columns=numeric, errors="ignore")).any(axis=1)
    found: dict[int, str] = {}
    short: dict[int, str] = {}
    for j, column in body.items():
        lowered = column.str.lower()
        marked = column[lowered.str.fullmatch(rf"(?:.* )?(?:{_SUMMARY})(?:[ :.(].*)?")]
        leads = ~filled.loc[marked.index, : j - 1].any(axis=1)
        if len(marked) and (j in numeric or column.nunique() > len(body) / 2):
            standing_out = marked[leads & (j in numeric or len(marked) < len(body) / 2)]
        else:
            standing_out = marked.iloc[:0]
        if len(marked) and gappy[marked.index].all():
            standing_out = marked[leads | ~filled.loc[marked.index].iloc[:, 0]]
        found |= standing_out.to_dict()
        once = marked[leads & ~marked.duplicated(keep=False)]
        brief = column[lowered.str.fullmatch(rf"(?:{_SHORT_SUMMARY})[.:]?")]
        short |= once.to_dict() | brief[~brief.duplicated(keep=False)].to_dict()
        found |= once[once.index == body.index[-1]].to_dict()
    tail = []
    for number in body.index[::-1]:
        if number not in found and number not in short:
            break
        tail.append(number)
    if any(n in found or gappy[n] or n - 1 not in body.index for n in tail):
        found = {number: short[number] for number in tail if number in short} | found
    return {number: f"{text[:40]!r} marks a summary row" for number, text in found.items()}


def _unlabelled_summary(body: pd.DataFrame, numeric: list[int]) -> Iterator[tuple[int, str]]:
    """A last row set apart from the rest, which holds only means or sums of its columns."""
    if len(body) < 4:
        return
    above, last = body.iloc[:-1], body.iloc[-1]
    unnamed = last.iloc[0] == "" and (above.iloc[:, 0] != "").all()
    if not unnamed and last.name - above.index[-1] <= np.diff(above.index).max():
        return
    totals = {j: total for j in numeric if (total := parse_number(last[j])) is not None}
    for j, total in totals.items():
        values = pd.to_numeric(above[j].str.replace(",", "."), errors="coerce").dropna()
        digits = len(re.split("[.,]", last[j] + ".")[1])
        slack = 0.51 * 10.0**-digits + 1e-9 * abs(total)
        if not any(abs(total - summary) <= slack for summary in (values.mean(), values.sum())):
            return
    if totals:
        yield last.name, "it has no label, and holds the mean or sum of the rows above"
