"""Rows that were selected by place or land use. They stand for a domain, not for all the land."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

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


def settle_selection(
    project: Sequence[CheckedSample], setting: Setting, *, has_controls: bool
) -> tuple[list[CheckedSample], float | None, list[str]]:
    """The samples, the domain's area if a selection made one, and the warnings.

    A selection is refused where the areas or the maps still describe all the land.
    """
    first = project[0]
    selection = _selection_of_land([sample.measured_at for sample in project])
    if selection is None:
        return list(project), None, []
    column, value = selection
    others = _other_points(first.visit, selection, first.stratum_column)
    if others is None:
        return list(project), None, []

    selected = f"{column} = {value}"
    files = dict.fromkeys(sample.measured_at.campaign.source.file.name for sample in project)
    by_hint = (
        f"For an estimate of each {column}, use all rows of {listing(files)}, and break the "
        f"results down by it (--by {column})."
    )
    if _maps_cover(setting, others, column):
        raise InputError(
            f"Only rows with {selected} were selected, but the maps also cover the other rows' "
            f"land, so the area and the maps' means would be too wide. {by_hint}",
            remedy="where",
        )
    if not _cuts_strata(first, others):
        return list(project), None, []
    if not _areas_are_of_all_rows(first, others):
        doubt = Doubt(
            f"The rows with {selected} are only a part of their strata. The strata's areas must "
            f"be those of that part alone, or the weights are wrong. {by_hint}",
            "by",
        )
        return list(project), None, [doubt]
    if len(project) > 1 or has_controls or not _is_plain(first):
        raise InputError(
            f"The rows with {selected} are only a part of their strata, whose areas are those of "
            f"all rows. {by_hint}",
            remedy="where",
        )
    return _as_domain(first, others, selected)


def _selection_of_land(visits: Sequence[Visit]) -> tuple[str, str] | None:
    """A selection that every campaign shares, and that is not one of time, depth or controls."""
    first = visits[0]
    sheet = first.sheet
    selections = first.campaign.source.reading.where
    if not selections:
        return None
    of_other_kinds = candidates(sheet, "time") + candidates(sheet, "depths")
    for role in ("top", "bottom", "depths"):
        of_other_kinds += lab_columns.rivals(sheet, role)
    for column, value in selections:
        is_shared = all((column, value) in visit.campaign.source.reading.where for visit in visits)
        if is_shared and sheet.has(column) and sheet.column(column) not in of_other_kinds:
            return column, value
    return None


def _other_points(visit: Visit, selection: tuple[str, str], stratum: str | None) -> Table | None:
    """A row for each of the project's points that the selection left out, or None."""
    source = visit.campaign.source
    where = tuple(pair for pair in source.reading.where if pair != selection)
    reading = replace(source.reading, where=where, sheet=visit.sheet.sheet)
    table = with_keys(replace(source, reading=reading).table(), [stratum])
    column, value = selection
    labels = table.cells[table.column(column)]
    if names_controls(value):
        return None
    is_control = labels.isin([label for label in labels.unique() if names_controls(label)])
    is_other = ~is_control & (label_keys(labels) != key(value))

    # Rows that are about the selected points, such as another lab's, are no other land.
    names = point_names(table)
    if names is not None and differing_place(table, names.dropna()) is None:
        is_other &= ~names.isin(names[~is_other]) & ~names.duplicated()
    if not is_other.any():
        return None
    return replace(table, cells=table.cells[is_other])


def _maps_cover(setting: Setting, others: Table, column: str) -> bool:
    if setting.maps is None:
        return False
    other_values = set(label_keys(others.cells[others.column(column)]))
    if other_values & {key(zone) for zone in setting.maps.zone_areas(column)}:
        return True
    # The map libraries are slow to import.
    from mrvcore.analysis.preparation.locating import locate

    try:
        located = locate(setting.maps, others)
    except InputError:  # none of them lies on the maps
        return False
    return located is not None and bool((located.reasons == "").mean() > 0.1)


def _other_labels(sample: CheckedSample, others: Table) -> pd.Series | None:
    column = sample.stratum_column
    if not (sample.strata and column and others.has(column)):
        return None
    labels = others.labels(column).dropna()
    return pd.Series(respelled(labels, sample.strata.areas), index=labels.index)


def _cuts_strata(sample: CheckedSample, others: Table) -> bool:
    labels = _other_labels(sample, others)
    return bool(sample.strata and labels is not None and labels.isin(sample.strata.areas).any())


def _areas_are_of_all_rows(sample: CheckedSample, others: Table) -> bool:
    """Whether the rows that were left out state the same areas beside the same strata."""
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
    sample: CheckedSample, others: Table, selected: str
) -> tuple[list[CheckedSample], float | None, list[str]]:
    """Each point keeps the weight that it has in the whole sample, w = A_h / n_h.

    The domain's mean is then the Hájek estimator Σ w y / Σ w, and Σ w estimates its area.
    """
    strata = sample.strata
    other_labels = _other_labels(sample, others)
    assert strata and sample.labels is not None and other_labels is not None
    rows = sample.values.index
    labels = pd.Series(respelled(sample.labels[rows], strata.areas), index=rows)
    is_measured = others.numbers(sample.visit.target).notna()
    all_labels = pd.concat([labels, other_labels[is_measured]])
    design = _whole_design(all_labels, strata.areas, sample.merge)
    weights = labels.map(strata.areas) / labels.map(all_labels.value_counts())

    note = (
        f"The rows with {selected} are only a part of their strata, so each keeps the weight that "
        "it has in the whole sample. The standard error is a domain's, over the whole design."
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
