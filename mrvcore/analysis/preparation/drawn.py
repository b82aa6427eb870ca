"""The points that were drawn, held against those that came back from the lab."""

from collections.abc import Iterator

import pandas as pd

from mrvcore import limits
from mrvcore.analysis.preparation.samples import CheckedSample
from mrvcore.errors import InputError
from mrvcore.inputs.cells import key
from mrvcore.inputs.files import InputFile, opened_archive
from mrvcore.inputs.formats import ZIP
from mrvcore.inputs.tables.keys import with_keys
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import counted, listing, percent, quoted

# Where a field pack keeps its points.
_PROJECT_POINTS = "points.csv"
_CONTROL_POINTS = "control/control-points.csv"
_MOST_NAMED = 1000

_GUARANTEE = (
    "The estimate is sure to be unbiased, and its interval to hold, only if every drawn point is "
    "measured. Both survive if the points were lost by chance alone. If their loss has to do with "
    "their carbon, as on wet or stony ground or where a poor result was held back, the estimate is "
    "biased, and the standard error does not show by how much. Find the missing results, or "
    "record why each point was lost."
)


def read_drawn(source: Source, *, is_control: bool) -> Table:
    """The table of drawn points. A field pack holds one for the project and one for controls."""
    packed = _packed_points(source.file)
    if not packed:
        return source.table()
    member = _CONTROL_POINTS if is_control else _PROJECT_POINTS
    if member not in packed:
        raise InputError(f"The field pack {source.file.name} has no {member}.", remedy="drawn")
    return Source(packed[member]).table()


def has_control_points(source: Source) -> bool:
    return _CONTROL_POINTS in _packed_points(source.file)


def _packed_points(file: InputFile) -> dict[str, InputFile]:
    """The tables of points in a field pack, by their path in it. Any other file has none."""

    def unpack() -> dict[str, InputFile]:
        if not file.start().startswith(ZIP):
            return {}
        with opened_archive(file.name, file.read(limits.UNPACKED_BYTES)) as archive:
            members = {_PROJECT_POINTS, _CONTROL_POINTS} & set(archive.namelist())
            return {member: InputFile(file.name, archive.read(member)) for member in members}

    return file.remember("drawn points", unpack)


def attrition_warnings(drawn: Table, sample: CheckedSample) -> Iterator[str]:
    """Name the drawn points that gave no usable result, and the results that were never drawn."""
    if sample.ids is not None:
        drawn = with_keys(drawn, [str(sample.ids.name)])
    drawn_column, sample_column = _name_columns(drawn, sample)
    points = _drawn_points(drawn, drawn_column)
    names = sample.table.labels(sample_column)
    returned = names[_returned_rows(sample)].dropna()
    points["is_back"] = points.index.isin(returned.map(key))
    campaign = sample.visit.name

    is_main = points.spare == 0
    lost, replacements = _after_spares(points)
    if lost:
        share = percent(len(lost) / is_main.sum())
        yield (
            f"Of the {counted(is_main.sum(), 'point')} drawn in {drawn.name}, {len(lost):,} "
            f"({share}) gave no usable result in {campaign}, and no spare stood in: "
            f"{listing(lost, most=_MOST_NAMED)}. {_GUARANTEE}"
        )
    # A table with a column of spares gives this account itself, for the rows that it has.
    if replacements and not any("spares replaced" in warning for warning in sample.warnings):
        yield (
            f"In {campaign}, spares replaced {counted(len(replacements), 'point')}: "
            f"{listing(replacements)}. The estimate holds if those were missed for reasons "
            "unrelated to their carbon."
        )
    never_drawn = returned[~returned.map(key).isin(points.index)].unique()
    if len(never_drawn):
        yield (
            f"{campaign} has {counted(len(never_drawn), 'point')} that {drawn.name} does not "
            f"list: {listing(never_drawn, most=_MOST_NAMED)}. They were used. A point that was "
            "chosen by hand can bias the estimate, so take it out unless it was drawn at random."
        )


def _name_columns(drawn: Table, sample: CheckedSample) -> tuple[str, str]:
    """The column of the drawn points, and that of the samples, that share the most names."""
    sample_columns = candidates(sample.table, "id")
    if sample.ids is not None:
        sample_columns.insert(0, str(sample.ids.name))
    if not sample_columns:
        raise InputError(
            f"To hold {sample.table.name} against the drawn points, name the column that names "
            "its points.",
            remedy="id",
        )
    drawn_columns = [drawn.column(name) for name in sample_columns if drawn.has(name)]
    drawn_columns += candidates(drawn, "id")

    shared_names = {}
    for drawn_column in dict.fromkeys(drawn_columns or drawn.columns[:1]):
        for sample_column in dict.fromkeys(sample_columns):
            shared = _keys(drawn, drawn_column) & _keys(sample.table, sample_column)
            shared_names[drawn_column, sample_column] = len(shared)
    best = max(shared_names, key=shared_names.__getitem__)
    if shared_names[best] == 0:
        drawn_column, sample_column = best
        raise InputError(
            f"No point of {sample.visit.name}, such as "
            f"{quoted(sample.table.labels(sample_column).dropna()[:2])}, is among the drawn points "
            f"in {drawn.name}, such as {quoted(drawn.labels(drawn_column).dropna()[:2])}. Give "
            "the points that were drawn for this campaign, under the same names.",
            remedy="drawn",
        )
    return best


def _keys(table: Table, column: str) -> set[str]:
    return {key(name) for name in table.labels(column).dropna().unique()}


def _drawn_points(drawn: Table, column: str) -> pd.DataFrame:
    """Each point's name, stratum and place in the order of spares, which is 0 for a main point."""
    points = pd.DataFrame({"point": drawn.labels(column), "stratum": "", "spare": 0.0})
    if drawn.has("stratum"):
        points["stratum"] = drawn.labels("stratum").fillna("")
    if drawn.has("spare"):
        points["spare"] = _spare_order(drawn)
    points = points.dropna(subset="point").drop_duplicates("point")
    return points.set_axis(points.point.map(key).to_numpy())


def _spare_order(drawn: Table) -> pd.Series:
    texts = drawn.cells[drawn.column("spare")].str.lower()
    is_marked = texts.isin(["yes", "y", "true", "x", "spare"])
    numbers = pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
    return numbers.fillna(0).mask(is_marked, 1)


def _returned_rows(sample: CheckedSample) -> pd.Index:
    """With two phases in one table, a point that was only scanned has come back too."""
    if sample.cover and sample.cover.table is sample.table:
        return sample.cover.rows
    return sample.values.index


def _after_spares(points: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The points that stay lost, and the replacements. Spares stand in by stratum, in order."""
    lost = []
    replacements = []
    for _, stratum in points.groupby("stratum", sort=False):
        missing = stratum.point[(stratum.spare == 0) & ~stratum.is_back].tolist()
        spares = stratum[(stratum.spare > 0) & stratum.is_back].sort_values("spare").point
        for spare, point in zip(spares, missing, strict=False):
            replacements.append(f"{spare} for {point}")
        lost += missing[len(spares) :]
    return lost, replacements
