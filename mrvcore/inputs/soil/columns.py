"""Which columns of a lab sheet could hold what. A column is taken only if it has no rival."""

import re
from collections.abc import Collection
from itertools import combinations

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Mask
from mrvcore.errors import InputError
from mrvcore.inputs.cells import as_words
from mrvcore.inputs.soil.depths import holds_depth_labels
from mrvcore.inputs.tables.headings import names_carbon, names_organic_matter
from mrvcore.inputs.tables.keys import key_of, with_keys
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import quoted

DEPTH_ROLES = ("top", "bottom", "middle", "thickness", "depths")
INORGANIC = re.compile(
    r"[ia]norg\w* ?c(arb|\b)|(\bc|carbon\w?) ?[ia]norg|carbonat|ca ?co\b|\b[ts]?ic\b"
    r"|\bkalk|无机碳|碳酸"
)
# The ways to give a layer's depths, with the roles of their columns. The most telling comes first.
DEPTH_LAYOUTS = {
    "bottom": ("top", "bottom"),
    "thickness": ("top", "thickness"),
    "depths": ("depths",),
    "middle": ("middle", "thickness"),
    "bottom-only": ("bottom",),
    "thickness-only": ("thickness",),
}

_MEANINGS = {
    "id": "the cores' names",
    "top": "the layers' tops",
    "bottom": "the layers' bottoms",
    "middle": "the layers' middles",
    "thickness": "the layers' thickness",
    "depths": "the layers' depths",
    "carbon": "the organic carbon",
    "density": "the bulk density",
    "coarse": "the coarse fragments",
}
_ROWS_TRIED = 300
_ROWS_IN_BLOCK = 50
_LEAST_STACKED = 0.4  # of the rows; in cores of two layers, half continue the row above
_STATISTIC = r"\b(sd|se|cv|err\w*|uncert\w*|method|flag|notes?)\b"
_STOCK = r"(?<!live)stock(?!ing)|vorrat|\bocs\b|pool|storage|estoque|voorraad|запас|[储儲]量"
# Headings that resemble a role's, and mean something else.
_OTHER_MEANINGS = {
    "carbon": (
        rf"{INORGANIC.pattern}|{_STOCK}|density|\bratio|\bc n\b|\b(log|d c|ha)\b"
        r"|microb|\broots?\b|dissolved|particulate"
    ),
    "density": r"particle|grain|stone|rock|gravel|solid|carbon|\b[ts]?[oi]?[cn]\b|root|plant|tree",
    "coarse": r"density|\bsand\b|root|bedrock|depth",
    "top": r"topo|topsoil|stop",
}
_FURTHER_HEADINGS = {
    "top": r"(depth|tiefe) (min|start|von)|(min|start) depth|^(min ?d|d ?min)\b",
    "bottom": r"(depth|tiefe) (max|end|bis)|(max|end) depth|^(max ?d|d ?max)\b|bot(dep|\b)",
    "carbon": r"\borg(anic)? ?c(arb)?\b|^s?occ\b",
    "density": r"\bd?bd\b|^db\b|\bbulk ?den|^bulk *$|densidad|densit[éeà] app|dichtheid|容重",
    "coarse": (
        r"^(cf|rf|cfvo|crfvol|frags?|fragments?|fragvol)\b|skelet|stein|grobboden|grossier|caillou"
        r"|\bgrava|pedreg|cascalho|[砾礫]"
    ),
    "middle": r"\bmid(dle|point)?\b|\bcent(re|er)\b",
}
# Words that may stand beside the carbon's name, and leave it the whole soil's.
_QUALIFIER = re.compile(r"soil|tot(al)?|t|org\w*|conc\w*|content|gehalt|mean|av(g|erage)|dry|wt")
_STONES = re.compile(r"(?i)[>≥] ?2 ?mm|(?<![a-z])(stoni|stony|stones|gravel|fine.?earth|feinboden)")
_ORGANIC_MATTER = r"organic matter|\bs?om\b|humus|\bloi\b"


def rivals(table: Table, role: str) -> list[str]:
    """Every column that could play this role, going by its heading and its values."""
    if role == "id":
        return _core_names(table)
    if role == "depths":
        return [column for column in table.columns if holds_depth_labels(table, column)]

    columns = [] if role == "middle" else candidates(table, role)
    if role in _FURTHER_HEADINGS:
        columns += _headed_like(table.numeric_columns, _FURTHER_HEADINGS[role])
    columns = _without_other_meanings(columns, role)
    if role == "carbon":
        return _carbon_columns(table, columns)
    if role in ("top", "bottom") and not columns:
        return table.remember("stacked columns", lambda: _stacked_columns(table))[role]
    return columns


def _without_other_meanings(columns: list[str], role: str) -> list[str]:
    unfit = _headed_like(columns, _STATISTIC)
    if role in _OTHER_MEANINGS:
        unfit += _headed_like(columns, _OTHER_MEANINGS[role])
    return [column for column in dict.fromkeys(columns) if column not in unfit]


def _carbon_columns(table: Table, usual_names: list[str]) -> list[str]:
    """Carbon under a usual name, or else under any. Organic matter serves only if there is none."""
    usual_matter = _headed_like(usual_names, _ORGANIC_MATTER)
    usual_carbon = [column for column in usual_names if column not in usual_matter]
    numeric = _without_other_meanings(table.numeric_columns, "carbon")
    any_carbon = [column for column in numeric if _names_only_carbon(table, column)]
    any_matter = list(filter(names_organic_matter, numeric))
    for columns in (usual_carbon, any_carbon, usual_matter, any_matter):
        contents = [column for column in columns if _may_be_content(table, column)]
        if contents:
            return contents
    return []


def _names_only_carbon(table: Table, column: str) -> bool:
    """Whether the heading names carbon, and no part of it such as that of roots or of a sieve."""
    words = as_words(table.heading(column).bare).split()
    others = [word for word in words if not (names_carbon(word) or _QUALIFIER.fullmatch(word))]
    return names_carbon(column) and not others


def columns_about_stones(table: Table) -> list[str]:
    """Those that could be the coarse fragments, and those that tell of them in another way."""
    others = [
        column
        for column in table.columns
        if _STONES.search(column) and not re.search(r"(?i)dens|(?<![a-z])bd|mass|weight", column)
    ]
    return list(dict.fromkeys([*rivals(table, "coarse"), *others]))


def names_stock(table: Table, column: str) -> bool:
    """Whether the heading has the unit of a stock, or else calls it one."""
    kinds = [unit.kind for unit in table.heading(column).units]
    if kinds:
        return "stock" in kinds
    return bool(re.search(_STOCK, as_words(column)))


def _may_be_content(table: Table, column: str) -> bool:
    return not any(unit.kind in ("stock", "density") for unit in table.heading(column).units)


def _stacked_columns(table: Table) -> dict[str, list[str]]:
    """The tops and bottoms, whatever their headings: a layer begins where the one above it ends."""
    cells = table.cells[table.numeric_columns]
    blocks = np.arange(len(cells)) // _ROWS_IN_BLOCK
    cells = cells[blocks % (len(cells) // _ROWS_TRIED + 1) == 0]
    texts = cells.to_numpy(dtype=object).ravel()
    numbers = pd.to_numeric(pd.Series(texts, dtype=str).str.replace(",", "."), errors="coerce")
    values = numbers.to_numpy(dtype=float).reshape(cells.shape)
    stacked: dict[str, list[str]] = {"top": [], "bottom": []}
    for top in np.flatnonzero((values == 0).sum(axis=0) >= 2):  # cores begin at the surface
        is_bottom = _continue_downwards(values[:, [top]], values)
        if is_bottom.any():
            stacked["top"].append(cells.columns[top])
            stacked["bottom"] += list(cells.columns[is_bottom])
    return stacked


def _continue_downwards(tops: Floats, columns: Floats) -> Mask:
    """For each column, whether many rows begin where it ends the row above."""
    continues = (tops[1:] == columns[:-1]) & (tops[1:] != 0)
    share_one_way = np.maximum((tops < columns).mean(axis=0), (tops > columns).mean(axis=0))
    return np.asarray((share_one_way > 0.8) & (continues.sum(axis=0) >= _LEAST_STACKED * len(tops)))


def _headed_like(columns: list[str], pattern: str) -> list[str]:
    return [column for column in columns if re.search(pattern, as_words(column))]


def sole_candidate(table: Table, role: str) -> str | None:
    """The column for this role, or None if there are none or several."""
    columns = rivals(table, role)
    return columns[0] if len(columns) == 1 else None


def require_no_rivals(table: Table, role: str) -> None:
    """Ask which column is meant, if several could play this role."""
    columns = rivals(table, role)
    if len(columns) > 1:
        question = f"Which column of {table.name} holds {_MEANINGS[role]}: {quoted(columns, 'or')}?"
        raise InputError(question, remedy=role)


def names_all_needed(named: Collection[str]) -> bool:
    """Whether these roles make a whole lab sheet."""
    has_depths = any(role in named for role in DEPTH_ROLES)
    return has_depths and all(role in named for role in ("id", "carbon", "density"))


def unnamed_columns(table: Table, named: Collection[str]) -> dict[str, str]:
    """The column for each role that is not named, where there is one. Rivals are refused."""
    depth_roles = DEPTH_LAYOUTS[depth_layout(table)]
    if any(role in named and role not in depth_roles for role in DEPTH_ROLES):
        depth_roles = ()
    taken = {}
    for role in ("id", *depth_roles, "carbon", "density", "coarse"):
        if role in named:
            continue
        require_no_rivals(table, role)
        column = sole_candidate(table, role)
        if column:
            taken[role] = column
    return taken


def depth_layout(table: Table) -> str:
    """The first of `DEPTH_LAYOUTS` for which the table has columns.

    Thicknesses alone rest on the order of the rows, for which only the user can vouch.
    """
    for layout, roles in DEPTH_LAYOUTS.items():
        if layout != "thickness-only" and all(rivals(table, role) for role in roles):
            return layout
    return "bottom"


def _core_names(table: Table) -> list[str]:
    """The coarsest id, or key of two, under which no layer comes twice.

    A plot holds several cores, and a lab's sample number holds only one layer.
    """
    ids = candidates(table, "id")
    depth_columns = rivals(table, DEPTH_LAYOUTS[depth_layout(table)][0])
    if not depth_columns:
        return ids[:1]
    groupings = dict.fromkeys([*candidates(table, "site"), *ids])
    keys = [key_of(pair) for pair in combinations(groupings, 2)]
    for names in (ids, keys):
        cells = with_keys(table, names).cells
        fitting = [name for name in names if _tells_layers_apart(cells, name, depth_columns[0])]
        if fitting:
            return [min(fitting, key=lambda name: _rank_as_core(cells, name, depth_columns[0]))]
    return ids[:1]


def _rank_as_core(cells: pd.DataFrame, name: str, depth_column: str) -> tuple[float, int]:
    """Ids of several layers come first: the one that repeats the fewest, and then the coarsest."""
    named = cells[cells[name] != ""]
    count = named[name].nunique()
    if len(named) < 2 * count:
        return np.inf, count
    return named.duplicated([name, depth_column]).sum(), count


def _tells_layers_apart(cells: pd.DataFrame, name: str, depth_column: str) -> bool:
    """A few repeated layers may be lab replicates."""
    named = cells[cells[name] != ""]
    return bool(named.duplicated([name, depth_column]).mean() < 0.25)
