"""The page's steps, gathered into a request."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mrvcore.analysis.request import Request
from mrvcore.economics.scenario import INPUTS
from mrvcore.estimation.intervals import INTERVALS
from mrvcore.estimation.standard_errors import SE_METHODS
from mrvcore.inputs.tables.proposals import measurements, propose
from mrvcore.inputs.tables.spares import SPARE
from mrvcore.inputs.tables.table import Table
from mrvcore.standards.rules import RULES
from mrvcore.ui.form import Form
from mrvcore.ui.samples import campaigns, covariates, design, files, learners, maps, measurement
from mrvcore.ui.samples.steps import Step
from mrvcore.ui.settings import SETTINGS
from mrvcore.wording import level, listing


@dataclass(frozen=True)
class Asked:
    request: Request
    notes: list[str]  # what the visitor could still give


def ask(form: Form, steps: list[Step]) -> Asked | None:
    goal, uploading, understanding, drawing = steps
    with goal.fold:
        choices: dict[str, Any] = {
            "name": form.text("name", "Name of the project", max_chars=200),
            "author": form.text("author", "Author of the report", max_chars=200),
        }
    given = files.ask(form, uploading)
    if not (chosen := campaigns.ask(form, goal, given)):
        return None
    table, controls = chosen[0].source.table(), [c for c in chosen if c.is_control]
    choices |= measurement.ask(form, understanding, chosen)
    choices |= maps.ask(form, understanding, given, table)
    zones, target = maps.attributes(choices), choices.get("target")
    with understanding.main:
        columns = covariates.ask_columns(form, table, target)
    choices |= _ask_parts(form, goal, given, table, zones)
    if len(chosen) > 1:
        with drawing.main:
            choices["pair_by"] = design.ask_pairing(
                form, chosen, choices["lab"].id if "lab" in choices else choices["id"]
            )
        with goal.fold:
            choices |= _ask_crediting(form, has_controls=bool(controls))
    choices |= design.ask_strata(form, drawing, given, table, zones, columns)
    grid = given.source("grid") if columns else None
    choices |= design.ask_phases(form, drawing, table, target, columns, has_grid=bool(grid))
    with understanding.main:
        rows = grid.table() if grid else table if choices.get("two_phase") else None
        divisions = [
            choices.get(role) for role in ("strata", "parts") if not choices.get("two_phase")
        ]
        listed = [source.table(["area"]) for source in divisions if source]
        ready, notes = covariates.ask_means(form, table, columns, listed=listed, rows=rows)
    if controls:
        with understanding.fold:
            sites = controls[0].source.table()
            shared = [name for name in columns if sites.has(name)]
            choices["control_covariates"], _ = covariates.ask_means(
                form, sites, shared, place="the control sites"
            )
    unplaced = len(chosen) > 1 and not any(
        choices.get(n) for n in ("boundary", "rasters", "stratum", "parts")
    )
    with drawing.main if unplaced else drawing.fold:
        choices["area"] = form.decimal(
            "area",
            "Area, ha",
            placeholder="For totals and credits" if unplaced else "From strata or maps, if given",
        )
    with drawing.fold:
        choices |= design.ask_weights(form, table)
        choices |= _ask_uncertainty(form, single=len(ready) + len(given.with_role("quantity")) == 1)
    used = grid if grid and any(grid.table().has(covariate.column) for covariate in ready) else None
    mapped = given.with_role("quantity") or given.with_role("classes")
    everywhere = bool(mapped or (rows and ready))
    choices |= learners.ask(form, understanding, everywhere=everywhere, by_farm="by" in choices)
    request = Request.of(chosen, covariates=ready, grid=used, **choices)
    return Asked(request, [*notes, *_hints(request, given, table)])


def _hints(request: Request, given: files.Files, table: Table) -> Iterator[str]:
    used = {(c.source.file, c.source.reading.sheet) for c in request.campaigns}
    if idle := [
        item.label for item in given.with_role("samples") if (item.file, item.part) not in used
    ]:
        yield f"Not used: {listing(idle)}. Step 1 has the campaigns to choose from."
    if (grid := given.source("grid")) and not request.model.grid:
        shared = [name for name in table.columns if grid.table().has(name)]
        yield (
            f"{grid.file.name} is not used yet. In step 3, choose the map's column"
            + (f": it shares {listing(shared, most=6)} with the samples." if shared else ".")
            + " A learned model can then be chosen too."
        )
    target = request.measurement.target
    if target and not request.model.covariates and (table.cells[target] == "").mean() > 0.3:
        complete = [name for name in measurements(table) if (table.cells[name] != "").all()]
        if complete and not table.has(SPARE):
            yield (
                f"Many rows have no {target}. If they were only scanned, choose the scan's column "
                f"in step 3, such as {complete[0]}, and they become a first phase."
            )


def _ask_parts(
    form: Form, step: Step, given: files.Files, table: Table, zones: dict[str, list[str]]
) -> dict[str, Any]:
    groups = {name: table.cells[name].unique() for name in table.columns}
    groups = {
        name: labels for name, labels in groups.items() if len(labels) <= len(table.cells) / 2
    }
    groups |= {name: {*labels} for name, labels in zones.items() if name not in groups}
    farms = [name for name in groups if name == propose(table, "farm") or name.lower() == "farm"]
    proposal = next(
        (name for name in farms if "" not in groups[name] and len(groups[name]) > 1), None
    )
    parts = given.source("parts")
    with step.main if farms or parts or form.values.get("by") else step.fold:
        label, whole = "Also for each farm or field", "No: only the whole project"
        by = form.pick("by", label, list(groups), proposal, none=whole, show="Yes: by {}".format)
    return {"by": by, "parts": parts} if by else {}


def _ask_crediting(form: Form, *, has_controls: bool) -> dict[str, Any]:
    choices = {
        "rule": form.pick("rule", "Standard", list(RULES), "vm0042", show=INPUTS["rule"].show),
        "buffer": form.decimal(
            "buffer", "Buffer, as a share", placeholder="The standard's usual one"
        ),
    }
    if has_controls:
        label, hint = "Number of control sites", "From a column 'site', if there is one"
        choices["control_sites"] = form.number(
            "control-sites", label, step=1, format="%d", placeholder=hint
        )
    return choices


def _ask_uncertainty(form: Form, *, single: bool) -> dict[str, Any]:
    levels = sorted({0.8, 0.9, 0.95, 0.99, form.values.get("confidence") or 0.95})
    same = "The covariate is a map in the stock's own unit"
    return {
        "confidence": form.pick("confidence", "Confidence level", levels, 0.95, show=level),
        "se_method": form.pick(
            "se-method", "Standard error", SE_METHODS, none="The design's usual one"
        ),
        "interval": form.pick(
            "interval",
            "Interval",
            INTERVALS,
            "t",
            show=SETTINGS["interval"].show,
            help=SETTINGS["interval"].help,
        ),
        "same_units": single
        and form.toggle("same-units", same, help="Adds the difference estimator."),
    }
