"""Which column is probably which, from its name. A page proposes these; the user decides."""

import re
from contextlib import suppress
from dataclasses import replace

from mrvcore.errors import InputError
from mrvcore.inputs.cells import HUMPS, as_words
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table

# For each role, patterns from the most telling to the least.
_NUMERIC = {
    "target": (
        r".*(?<!live)stock(?!ing).*|.*vorrat.*",
        r"(.*[ _])?(soc|ocs|som)([ _].*)?",
        r".*carbon.*|t?oc|c",
    ),
    "x": (
        r"(wgs ?(84)?[ _]?|decimal ?)?(lon(g|gt?itude?)?|lng)([ _]dd)?",
        r"x|east(ing)?|x[ _]?coord.*|.*[ _]x",
    ),
    "y": (
        r"(wgs ?(84)?[ _]?|decimal ?)?lat(itude?)?([ _]dd)?",
        r"y|north(ing)?|y[ _]?coord.*|.*[ _]y",
    ),
    "weight": (r"((design|sampling|survey)[ _]?)?weights?|w_?i",),
    "probability": (r"(incl(usion)?[ _.]?)?prob(ability)?|pi_?[ik]?",),
    "spare": (r"spare",),
    "thickness": (r".*thick.*|m(ä|ae)chtigkeit",),
    "top": (r".*top.*|.*upper.*|(.*[ _])?from([ _].*)?",),
    "bottom": (r".*bottom.*|.*lower.*|(.*[ _])?to([ _].*)?",),
    "carbon": (
        r"[ts]?oc([ _].*|conc.*)?|c[ _]?org.*",
        r".*carbon.*|c([ _].*)?",
        r".*organic matter.*|s?om|humus|loi",
    ),
    "density": (r".*density.*|bd([ _].*)?|.*dichte",),
    "coarse": (r".*(coarse|stone|gravel|rock).*",),
    "field_area": (r"(field|parcel|paddock|cluster)[ _]?(area|size|ha)([ _].*)?",),
    "area": (
        r"area",
        r"(?!shape)(.*[ _])?area([ _].*)?",
        r"shape[ _]area",
        r"fl(ä|ae)che|surface|superficie|ha|hectares?|acres?|size|share",
    ),
}
_LABELS = {
    "id": (r"(core|point|sample|plot|site|profile)([ _]?(id|no|name))?", r"id\d?|.*[ _]id|no|nr"),
    "stratum": (r"strat(um|a)([ _]?(id|name))?",),
    "depths": (r"(depth|layer)s?([ _].*)?",),
    "time": (
        r"year|jahr|ann[ée]e|a[ñn]o|jaar",
        r"(.*[ _]?)?(year|date)|datum|fecha|campaign|round|visit|survey|period|time ?point",
    ),
    "farm": (
        r"(farm|farmer|owner|holding|betrieb)([ _]?(id|name))?",
        r"(field|parcel)([ _]?(id|name))?",
    ),
    "cluster": (
        r"(cluster|psu)([ _]?(id|no|name))?",
        r"(field|parcel|paddock)([ _]?(id|no|name))?",
        r"(control[ _]?)?site([ _]?(id|no|name))?",
    ),
    "site": (r"(control[ _]?)?(site|farm|field)([ _]?(id|name))?",),
}

_MASS = re.compile(r"\b[mk]?g\b")  # a weight in grams is that of the sample
# Words that mark a map's value or an error, beside the measurement of the same name.
_NOT_MEASURED = re.compile(r"\b(pred\w*|map\w*|model\w*|scan\w*|err\w*|uncert\w*|s[de])\b")
_GEODETIC_DATUM = re.compile(
    r"(?i)(?<![a-z])(wgs|nad|[ei]tr[sf]|gda|[a-z]{1,2}gd|osgb|ed|sad|sirgas|cgcs|rgf|dhdn|epsg)"
    r"(?![a-z])|geodetic|datum"
)


def candidates(table: Table, role: str) -> list[str]:
    """The columns that may play this role, with the likeliest first."""
    if role == "weight":
        massless = [name for name in table.numeric_columns if not _MASS.search(as_words(name))]
        return _named_like(table, massless, _NUMERIC[role])
    if role in ("x", "y"):
        unmeasured = [name for name in table.numeric_columns if name not in table.measured]
        return _named_like(table, unmeasured, _NUMERIC[role])
    if role in _NUMERIC:
        return _named_like(table, table.numeric_columns, _NUMERIC[role])
    columns = _named_like(table, table.columns, _LABELS[role])
    if role == "time":
        return [name for name in columns if not holds_geodetic_datum(table, name)]
    return columns


def holds_geodetic_datum(table: Table, column: str) -> bool:
    """A column headed "datum" holds dates in German and Dutch, and else names such as WGS84."""
    if "datum" not in column.lower():
        return False
    return any(map(_GEODETIC_DATUM.search, table.cells[column].unique()))


def _named_like(table: Table, columns: list[str], patterns: tuple[str, ...]) -> list[str]:
    names = [
        (column, table.heading(spelling).bare)
        for column in columns
        for spelling in (column, HUMPS.sub(" ", column))  # DepthFrom is Depth From
    ]
    fitting = []
    for pattern in patterns:
        fitting += [column for column, name in names if re.fullmatch(pattern, name)]
    return list(dict.fromkeys(fitting))


def propose(table: Table, role: str) -> str | None:
    """The likeliest column for this role, if there is any."""
    return next(iter(candidates(table, role)), None)


def measurements(table: Table) -> list[str]:
    """The numeric columns that are not coordinates, names or part of the design."""
    roles = ("x", "y", "weight", "probability", "area", "id", "stratum", "time", "spare")
    taken = {propose(table, role) for role in roles}
    return [column for column in table.numeric_columns if column not in taken]


def propose_target(table: Table) -> str | None:
    """The column of stocks, unless another is as likely or the table still awaits its results."""
    if awaits_results(table):
        return None
    measured = [name for name in table.numeric_columns if not _NOT_MEASURED.search(as_words(name))]
    tiers = [_named_like(table, measured, (pattern,)) for pattern in _NUMERIC["target"]]
    for columns in (*tiers, measurements(table)):
        if len(columns) == 1:
            return columns[0]
        if columns:
            return None
    return None


def awaits_results(table: Table) -> bool:
    """Whether the table has columns for stocks or carbon, and all of them are empty."""
    targets = _named_like(table, table.columns, _NUMERIC["target"])
    return bool(targets) and all((table.cells[column] == "").all() for column in targets)


def propose_campaign(table: Table) -> str | None:
    """A column that may tell several campaigns apart."""
    column = propose(table, "time")
    if column and 2 <= table.cells[column].nunique() <= 12:
        return column
    return None


def propose_sheet(source: Source, role: str) -> str | None:
    """The largest sheet with a column for this role, or else the largest of all."""
    merits = {}
    for sheet in source.sheets:
        with suppress(InputError):
            table = Source(source.file, replace(source.reading, sheet=sheet)).table()
            has_role = bool(propose(table, role))
            size = len(table.cells) * len(table.numeric_columns)
            merits[sheet] = (has_role, size)
    return max(merits, key=merits.__getitem__, default=source.sheets[0])


def looks_like_layers(table: Table) -> bool:
    """Whether this is a lab sheet, from whose layers the stocks have yet to be computed."""
    has_lower_end = propose(table, "bottom") or propose(table, "thickness")
    has_depths = propose(table, "depths") or (propose(table, "top") and has_lower_end)
    core = propose(table, "id")
    density = propose(table, "density")
    if not (has_depths and core and density and propose(table, "carbon")):
        return False
    if (table.cells[density] == "").all():
        return False
    has_stocks = re.search("(?i)stock|vorrat", propose(table, "target") or "")
    has_several_rows_for_a_core = not table.cells[core].is_unique
    return has_several_rows_for_a_core or not has_stocks
