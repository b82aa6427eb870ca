"""Which column is probably which, from its name. A page proposes these; the user decides."""

import re
from contextlib import suppress
from dataclasses import replace

from mrvcore.errors import InputError
from mrvcore.inputs.tables.headings import heading
from mrvcore.inputs.tables.reader import Source
from mrvcore.inputs.tables.table import Table

# For each role, patterns from the most telling to the least.
_NUMERIC = {
    "target": (r".*stock.*|.*vorrat.*", r"(.*[ _])?(soc|ocs|som)([ _].*)?", r".*carbon.*|t?oc|c"),
    "x": (r"lon(g|gitude)?|lng", r"x|east(ing)?|x[ _]?coord.*|.*[ _]x"),
    "y": (r"lat(itude)?", r"y|north(ing)?|y[ _]?coord.*|.*[ _]y"),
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
    "site": (r"(control[ _]?)?(site|farm|field)([ _]?(id|name))?",),
}


def candidates(table: Table, role: str) -> list[str]:
    """The likeliest first."""
    columns = table.numeric_columns if role in _NUMERIC else table.columns
    fitting = (
        column
        for pattern in (_NUMERIC | _LABELS)[role]
        for column in columns
        if re.fullmatch(pattern, heading(column).bare)
    )
    return list(dict.fromkeys(fitting))


def propose(table: Table, role: str) -> str | None:
    return next(iter(candidates(table, role)), None)


def measurements(table: Table) -> list[str]:
    """The numeric columns that are not coordinates, names or part of the design."""
    roles = ("x", "y", "weight", "probability", "area", "id", "stratum", "time", "spare")
    taken = {propose(table, role) for role in roles}
    return [column for column in table.numeric_columns if column not in taken]


def propose_target(table: Table) -> str | None:
    """None for a template, whose stock or carbon column still awaits its results."""
    if awaits_results(table):
        return None
    return propose(table, "target") or next(iter(measurements(table)), None)


def awaits_results(table: Table) -> bool:
    named = [
        c
        for c in table.columns
        if any(re.fullmatch(p, heading(c).bare) for p in _NUMERIC["target"])
    ]
    return bool(named) and all((table.cells[column] == "").all() for column in named)


def propose_campaign(table: Table) -> str | None:
    """A column that may tell several campaigns apart."""
    column = propose(table, "time")
    return column if column and 2 <= table.cells[column].nunique() <= 12 else None


def propose_sheet(source: Source, role: str) -> str | None:
    """The longest sheet with a column for this role, or else the largest."""
    lengths = {}
    for sheet in source.sheets:
        with suppress(InputError):
            table = Source(source.file, replace(source.reading, sheet=sheet)).table()
            lengths[sheet] = (
                bool(propose(table, role)),
                len(table.cells) * len(table.numeric_columns),
            )
    return max(lengths, key=lengths.__getitem__, default=source.sheets[0])


def looks_like_layers(table: Table) -> bool:
    """Whether this is a lab sheet, with several rows for a core."""
    lower = propose(table, "bottom") or propose(table, "thickness")
    depths = propose(table, "depths") or (propose(table, "top") and lower)
    complete = depths and propose(table, "carbon") and propose(table, "id")
    if not (complete and (density := propose(table, "density"))):
        return False
    has_stocks = re.search("(?i)stock|vorrat", propose(table, "target") or "")
    layered = not table.cells[propose(table, "id")].is_unique or not has_stocks
    return bool(layered and (table.cells[density] != "").any())


def propose_lab_columns(table: Table) -> dict[str, str | None]:
    """By their names in a recipe. The depths are in one of the three forms."""
    lower = next((role for role in ("bottom", "thickness") if propose(table, role)), "bottom")
    layering = (
        ["depths"] if propose(table, "depths") and not propose(table, "top") else ["top", lower]
    )
    return {role: propose(table, role) for role in ("id", *layering, "carbon", "density", "coarse")}
