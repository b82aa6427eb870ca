"""Whether the rows that have a measurement stand for those that lack one."""

from collections.abc import Iterator, Sequence

from mrvcore.analysis.preparation.assumptions.rows import at_some_rows
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.wording import quoted

_ROWS_TRIED = 20_000
_FEWEST_BLANKS = 5
_MOST_KINDS = 12
_BY_CHANCE = 0.001


def unmeasured_kinds(visit: Visit, columns: Sequence[str]) -> Iterator[str]:
    """Warn if no row with some label has a value, as when only one layer was analysed.

    If a share q of all rows is blank, the m rows of a label are all blank with a chance of q^m.
    """
    if visit.values.isna().sum() < _FEWEST_BLANKS:
        return
    table = at_some_rows(visit.table, visit.values.index, _ROWS_TRIED)
    is_blank = visit.values[table.cells.index].isna()
    for column in columns:
        labels = table.cells[column]
        labels = labels[labels != ""]
        if not 2 <= labels.nunique() <= _MOST_KINDS:
            continue
        lacks_values = is_blank[labels.index].groupby(labels, sort=False).all()
        unmeasured = lacks_values.index[lacks_values]
        chance = is_blank.mean() ** labels.isin(unmeasured).sum()
        if chance < _BY_CHANCE and not lacks_values.all():
            measured = lacks_values.index[~lacks_values]
            yield (
                f"In {table.name}, no row whose {quoted([column])} is {quoted(unmeasured, 'or')} "
                f"has a value. The estimate is only for {quoted(measured)}, unless those rows hold "
                "the totals of whole cores."
            )
            return
