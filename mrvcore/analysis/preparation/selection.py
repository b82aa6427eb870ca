"""Rows that were selected by place or land use. They stand for a domain, not for all the land."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress

import pandas as pd

from mrvcore.analysis.preparation.repeats import point_names
from mrvcore.analysis.preparation.samples import CheckedSample, WholeSample
from mrvcore.analysis.preparation.setting import Setting
from mrvcore.analysis.preparation.strata import AREA_COLUMN
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.analysis.request.roles import names_controls
from mrvcore.errors import Doubt, InputError
from mrvcore.estimation import Design
from mrvcore.inputs.cells import key, label_keys, respelled
from mrvcore.inputs.soil import columns as lab_columns
from mrvcore.inputs.tables.keys import with_keys
from mrvcore.inputs.tables.proposals import candidates
from mrvcore.inputs.tables.replicates import differing_place
from mrvcore.inputs.tables.table import Table
from mrvcore.wording import hectares, listing

Conditions = Sequence[tuple[str, str]]  # columns, and the values that were selected in them


@dataclass(frozen=True, eq=False)
class LandSelection:
    conditions: Conditions
    others: Table  # a row for each of the project's points that was left out
    is_shared: bool = True  # by all campaigns
    files: Sequence[str] = ()  # of the campaigns

    def __str__(self) -> str:
        return " and ".join(f"{column} = {value}" for column, value in self.conditions)

    @property
    def hint(self) -> str:
        column, _ = self.conditions[0]
        return (
            f"For an estimate of each {column}, use all rows of {listing(self.files)}, and break "
            f"the results down by it (--by {column})."
        )

    def refusal(self, text: str) -> InputError:
        return InputError(f"{text} {self.hint}", remedy="where")

    def doubt(self, text: str) -> Doubt:
        return Doubt(f"{text} {self.hint}", "by")


def settle_selection(
    project: Sequence[CheckedSample], setting: Setting, *, has_controls: bool
) -> tuple[list[CheckedSample], float | None, list[str]]:
    """The samples, the domain's area if a selection made one, and the warnings.

    A selection is refused where the areas or the maps may still describe all the land.
    """
    selection = _selection_of_land(project)
    if selection is None:
        return list(project), None, []
    first = project[0]
    maps_are_its_own = _maps_are_its_own(setting, selection)
    if not _cuts_strata(first, selection.others):
        if setting.maps is None or maps_are_its_own:
            return list(project), None, []
        text = f"Only rows with {selection} were selected, so the boundary must be of them alone."
        return list(project), None, [selection.doubt(text)]

    is_whole = selection.is_shared and _areas_are_of_all_rows(first, selection.others)
    if not is_whole:
        return list(project), None, _judge_areas(first, setting, selection, maps_are_its_own)
    if len(project) > 1 or has_controls or not _is_plain(first):
        raise selection.refusal(f"{_cut(selection)}, whose areas are those of all rows.")
    return _as_domain(first, selection)


def _cut(selection: LandSelection) -> str:
    return f"The rows with {selection} are only a part of their strata"


def _judge_areas(
    sample: CheckedSample, setting: Setting, selection: LandSelection, maps_are_its_own: bool
) -> list[str]:
    """Areas from another file may be those of the selected part, or of the whole strata."""
    assert sample.strata
    table = sample.strata.table
    is_from_maps = table is None and setting.maps and setting.maps.strata_areas
    if (is_from_maps and maps_are_its_own) or (table and _is_all_selected(table, selection)):
        return []
    if selection.is_shared and table:
        column, value = selection.conditions[0]
        raise selection.refusal(
            f"{_cut(selection)}, and {table.name} does not say whose areas it holds. If they are "
            f"that part's alone, give it a column {column} that says {value}. If they are the "
            f"whole strata's, put them in a column {AREA_COLUMN} of the samples instead."
        )
    if selection.is_shared and is_from_maps:
        raise selection.refusal(
            f"{_cut(selection)}. Name the points' coordinates, which show whether the boundary is "
            "of that part alone."
        )
    text = "The strata's areas must be those of that part alone, or the weights are wrong."
    return [selection.doubt(f"{_cut(selection)}. {text}")]


def _is_selected(table: Table, column: str, value: str) -> pd.Series:
    return label_keys(table.cells[table.column(column)]) == key(value)


def _is_all_selected(table: Table, selection: LandSelection) -> bool:
    return all(
        table.has(column) and _is_selected(table, column, value).all()
        for column, value in selection.conditions
    )


def _selection_of_land(project: Sequence[CheckedSample]) -> LandSelection | None:
    """That of the earliest campaign in which one leaves out some of the project's points."""
    visits = [sample.measured_at for sample in project]
    selected = [set(visit.campaign.source.reading.where) for visit in visits]
    files = list(dict.fromkeys(visit.campaign.source.file.name for visit in visits))
    for visit in visits:
        conditions = _conditions_on_land(visit, set().union(*selected))
        if not conditions:
            continue
        selection = _left_out(visit, conditions, project[0].stratum_column)
        if selection:
            is_shared = all(pairs.issuperset(selection.conditions) for pairs in selected)
            return replace(selection, is_shared=is_shared, files=files)
    return None


def _conditions_on_land(visit: Visit, of_all_campaigns: set[tuple[str, str]]) -> Conditions:
    """Those that are not about time, depth or controls, and do not tell the campaigns apart."""
    sheet = visit.sheet
    conditions = visit.campaign.source.reading.where
    if not conditions:
        return []
    of_other_kinds = candidates(sheet, "time") + candidates(sheet, "depths")
    for role in ("top", "bottom", "depths"):
        of_other_kinds += lab_columns.rivals(sheet, role)
    values_selected = Counter(key(column) for column, _ in of_all_campaigns)
    return [
        (column, value)
        for column, value in conditions
        if sheet.has(column)
        and sheet.column(column) not in of_other_kinds
        and values_selected[key(column)] == 1
        and not names_controls(value)
    ]


def _left_out(visit: Visit, conditions: Conditions, stratum: str | None) -> LandSelection | None:
    """The points that these conditions left out, with only the conditions that left out any."""
    source = visit.campaign.source
    where = tuple(pair for pair in source.reading.where if pair not in conditions)
    reading = replace(source.reading, where=where, sheet=visit.sheet.sheet)
    table = with_keys(replace(source, reading=reading).table(), [stratum])
    meets = pd.concat([_is_selected(table, *condition) for condition in conditions], axis=1)
    is_other = ~meets.all(axis=1)
    for column, _ in conditions:
        labels = table.cells[table.column(column)]
        is_other &= ~labels.isin([label for label in labels.unique() if names_controls(label)])

    # Rows that are about the selected points, such as another lab's, are no other land.
    names = point_names(table)
    if names is not None and differing_place(table, names.dropna()) is None:
        is_other &= ~names.isin(names[~is_other]) & ~names.duplicated()
    if not is_other.any():
        return None
    narrows = ~meets[is_other].all()
    others = replace(table, cells=table.cells[is_other])
    return LandSelection(list(compress(conditions, narrows)), others)


def _maps_are_its_own(setting: Setting, selection: LandSelection) -> bool:
    """Whether the other points are known to lie off the maps. If they lie on them, refuse."""
    if setting.maps is None:
        return False
    # The map libraries are slow to import.
    from mrvcore.analysis.preparation.locating import locate

    others = selection.others
    too_wide = selection.refusal(
        f"Only rows with {selection} were selected, but the maps also cover the other rows' "
        "land, so the area and the maps' means would be too wide."
    )
    names_its_zones = True
    for column, value in selection.conditions:
        zones = {key(zone) for zone in setting.maps.zone_areas(column)}
        other_values = set(label_keys(others.cells[others.column(column)])) - {key(value)}
        if zones & other_values:
            raise too_wide
        names_its_zones &= zones == {key(value)}
    try:
        located = locate(setting.maps, others)
    except InputError:  # none of them lies on the maps
        return True
    if located is None:
        return names_its_zones
    if (located.reasons == "").mean() > 0.1:
        raise too_wide
    return True


def _other_labels(sample: CheckedSample, others: Table) -> pd.Series | None:
    column = sample.stratum_column
    if not (sample.strata and column and others.has(column)):
        return None
    labels = others.labels(column).dropna()
    return pd.Series(respelled(labels, sample.strata.areas), index=labels.index)


def _cuts_strata(sample: CheckedSample, others: Table) -> bool:
    """Whether other points lie in the strata. One with no selected point is refused elsewhere."""
    labels = _other_labels(sample, others)
    if sample.strata is None or labels is None or sample.labels is None:
        return False
    in_use = {key(label) for label in chain(sample.labels.dropna().unique(), *sample.merge)}
    return bool(labels.isin([label for label in sample.strata.areas if key(label) in in_use]).any())


def _areas_are_of_all_rows(sample: CheckedSample, others: Table) -> bool:
    """Whether the rows that were left out state the same areas beside the same strata.

    So they do where the areas are sums of weights, since each weight is of the whole design.
    """
    if sample.strata and sample.strata.is_from_weights:
        return True
    is_from_column = sample.strata and sample.strata.table is None and others.has(AREA_COLUMN)
    if not (is_from_column and sample.stratum_column):
        return False

    def stated(table: Table) -> set[tuple[str, float]]:
        labels = label_keys(table.cells[table.column(sample.stratum_column or "")])
        return set(zip(labels, table.numbers(AREA_COLUMN), strict=True))

    return bool(stated(sample.table) & stated(others))


def _is_plain(sample: CheckedSample) -> bool:
    """Whether the sample is one table of stocks, with no covariates, weights or clusters."""
    if sample.terms or sample.visit.stocks or sample.visit.campaign.appended:
        return False
    return sample.weights is None and sample.clusters is None


def _as_domain(
    sample: CheckedSample, selection: LandSelection
) -> tuple[list[CheckedSample], float | None, list[str]]:
    """Each point keeps the weight that it has in the whole sample, w = A_h / n_h.

    The domain's mean is then the Hájek estimator Σ w y / Σ w, and Σ w estimates its area.
    """
    strata = sample.strata
    others = selection.others
    other_labels = _other_labels(sample, others)
    assert strata and sample.labels is not None and other_labels is not None
    rows = sample.values.index
    labels = pd.Series(respelled(sample.labels[rows], strata.areas), index=rows)
    is_measured = others.numbers(sample.visit.target).notna()
    all_labels = pd.concat([labels, other_labels[is_measured]])
    design = _whole_design(all_labels, strata.areas, sample.merge)
    weights = labels.map(strata.areas) / labels.map(all_labels.value_counts())

    note = (
        f"{_cut(selection)}, so each keeps the weight that it has in the whole sample. The "
        "standard error is a domain's, over the whole design."
    )
    area = None
    if strata.in_hectares:
        area = float(weights.sum())
        note += f" Their area is estimated as {hectares(area)}, whose error is in no interval."
    whole = WholeSample(design, strata)
    domain = replace(sample, strata=None, labels=None, weights=weights, selected_from=whole)
    return [domain], area, [note]


def _whole_design(
    labels: pd.Series, areas: Mapping[str, float], merge: Sequence[Sequence[str]]
) -> Design:
    """A stratum outside the domain counts only if it is merged, and then its area has no effect."""
    merged = [respelled(group, [*areas, *labels.unique()]) for group in merge]
    outside = {label: 1.0 for group in merged for label in group if (labels == label).any()}
    all_areas = outside | dict(areas)
    return Design.stratified(labels[labels.isin(all_areas)].tolist(), all_areas, merge=merged)
