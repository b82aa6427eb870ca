"""Several lab batches of one campaign, put together as one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import pandas as pd

from mrvcore.errors import InputError
from mrvcore.inputs.tables import quantities
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.table import Omission, Table
from mrvcore.numerals import spelled
from mrvcore.wording import counted, listing, quoted

_LEAST_ROW_STEP = 1000


@dataclass(frozen=True, eq=False)
class AppendedTable(Table):
    """Batches beneath each other. With a step of 1000, row 5 of the second one is row 1005."""

    batch_names: tuple[str, ...] = ()
    row_step: int = _LEAST_ROW_STEP

    def left_out(self, reasons: pd.Series) -> list[Omission]:
        """Each omission names the batch, and the rows as that file numbers them."""
        omissions = []
        for omission in super().left_out(reasons):
            for position, name in enumerate(self.batch_names):
                rows = [row for row in omission.rows if row // self.row_step == position]
                rows_in_file = tuple(row % self.row_step for row in rows)
                if rows_in_file:
                    omissions.append(Omission(name, rows_in_file, omission.reason))
        return omissions

    @property
    def numbering(self) -> str:
        """A sentence that lets the user find a row that a message names."""
        offsets = [
            f"row {position * self.row_step + 2} is row 2 of {name}"
            for position, name in enumerate(self.batch_names)
        ]
        return f"In messages about {self.name}, {listing(offsets[1:])}, and so on."


def appended(batches: Sequence[Table], needed_columns: Sequence[str]) -> Table:
    """One table with the rows of all batches, under the first one's headings and in its units.

    Each batch reads its own numbers, so their decimal marks and units may differ. Those of the
    `needed_columns` that the first batch has must be in every batch.
    """
    first = batches[0]
    _require_distinct(batches)
    needed = [first.column(name) for name in needed_columns if first.has(name)]
    row_step = _row_step(batches)

    all_cells = []
    all_typed = []
    all_merged = []
    for position, batch in enumerate(batches):
        headings = _headings(first, batch, needed)
        cells, typed = _plainly_written(first, batch, headings, needed)
        merged = pd.DataFrame({column: batch.continued(column) for column in headings})
        rows = batch.cells.index + position * row_step
        all_cells.append(cells.rename(columns=headings).set_axis(rows))
        all_typed.append(typed.rename(columns=headings).set_axis(rows))
        all_merged.append(merged.rename(columns=headings).set_axis(rows))

    names = _batch_names(batches)
    parts = {part.name: getattr(first, part.name) for part in fields(Table) if part.init}
    parts.update(
        name=" + ".join(names),
        cells=pd.concat(all_cells).fillna(""),
        typed=pd.concat(all_typed).eq(True),
        merged=pd.concat(all_merged).eq(True),
        borrowed={},
        understood="; ".join([first.understood, *_additions(batches, names)]),
        omissions=tuple(omission for batch in batches for omission in batch.omissions),
        warnings=tuple(dict.fromkeys(_warnings(batches))),
    )
    return AppendedTable(**parts, batch_names=names, row_step=row_step)


def _batch_names(batches: Sequence[Table]) -> tuple[str, ...]:
    names = tuple(batch.name for batch in batches)
    if len(set(names)) == len(names):
        return names
    return tuple(batch.title for batch in batches)


def _additions(batches: Sequence[Table], names: Sequence[str]) -> Iterator[str]:
    for batch, name in zip(batches[1:], names[1:], strict=True):
        yield f"{counted(len(batch.cells), 'row')} appended from {name} ({batch.understood})"


def _warnings(batches: Sequence[Table]) -> Iterator[str]:
    """The batches' own warnings. A joined table's rows need a match in only one of them."""
    matched_rows: dict[Table, set[int]] = {}
    for batch in batches:
        for joined in batch.borrowed.values():
            matched_rows.setdefault(joined.table, set()).update(joined.rows)
        of_this_batch_alone = f"with no match in {batch.title}"
        for warning in batch.warnings:
            if not (batch.borrowed and of_this_batch_alone in warning):
                yield warning
    for table, rows in matched_rows.items():
        unmatched = table.cells.index.difference(list(rows))
        if len(unmatched):
            yield f"Row {listing(unmatched)} of {table.title} has no match in any batch."


def _row_step(batches: Sequence[Table]) -> int:
    """The first power of ten that is above every row's number."""
    last_row = max(int(batch.cells.index.max()) for batch in batches)
    return max(_LEAST_ROW_STEP, int(10 ** len(str(last_row))))


def _require_distinct(batches: Sequence[Table]) -> None:
    for position, batch in enumerate(batches):
        for earlier in batches[:position]:
            if batch.cells.to_numpy().tolist() == earlier.cells.to_numpy().tolist():
                raise InputError(
                    f"{earlier.title} and {batch.title} hold the same rows: one batch was given "
                    "twice. Append only the rows that the campaign does not have yet.",
                    remedy="append",
                )


def _headings(first: Table, batch: Table, needed: Sequence[str]) -> dict[str, str]:
    """For each of the batch's columns, its heading in the appended table."""
    headings = {}
    for heading in first.columns:
        if heading in batch.columns:
            headings[heading] = heading
    for heading in first.columns:
        if heading in headings.values():
            continue
        if batch.has(heading) and batch.column(heading) not in headings:
            headings[batch.column(heading)] = heading
        elif heading in needed:
            raise InputError(
                f"{batch.title} cannot be appended to {first.title}, since it has no column "
                f"{quoted([heading])}. Its columns are {quoted(batch.columns)}.",
                remedy="append",
            )
    for column in batch.columns:
        # A further column such as "soc (kg/m2)" would make the name "soc" ambiguous.
        if column not in headings and not first.has(column):
            headings[column] = column
    return headings


def _plainly_written(
    first: Table, batch: Table, headings: dict[str, str], needed: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The batch's cells with every number written in one way, and which cells are such numbers."""
    cells = batch.cells[list(headings)].copy()
    typed = pd.DataFrame(False, cells.index, cells.columns)
    id_columns = candidates(batch, "id")
    for column, heading in headings.items():
        if column not in batch.numeric_columns or column in id_columns:
            continue
        try:
            numbers = _in_first_unit(first, heading, batch, column)
        except InputError:
            if heading in needed:
                raise
            continue
        texts = cells[column]
        # A stand-in for "< 0.1" stays as it was written, so that it is still warned of.
        is_number = numbers.notna() & texts.str.match(r"[^<≤a-zA-Z]")
        is_plain = pd.to_numeric(texts, errors="coerce") == numbers
        rewritten = is_number & ~is_plain
        plain_texts = numbers[rewritten].map(spelled).astype("str")
        keeps_percent_sign = texts[rewritten].str.endswith("%") & (column == heading)
        cells.loc[rewritten, column] = plain_texts.mask(keeps_percent_sign, plain_texts + "%")
        typed[column] = is_number
    return cells, typed


def _in_first_unit(first: Table, heading: str, batch: Table, column: str) -> pd.Series:
    if batch is first or heading not in first.columns:
        return batch.numbers(column)
    first_unit = quantities.stated_unit(first, heading)
    batch_unit = quantities.stated_unit(batch, column)
    stated_units = [unit for unit in (first_unit, batch_unit) if unit]
    if len(stated_units) == 1 and stated_units[0].factor != 1:
        raise InputError(
            f"Of {first.title} and {batch.title}, one gives {quoted([heading])} in "
            f"{stated_units[0].text}, and the other states no unit. Put the unit in both headings.",
            remedy="append",
        )
    return quantities.in_unit_of(first, batch, heading)
