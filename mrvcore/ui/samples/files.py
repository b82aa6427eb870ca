"""Step 2: files dropped together, and the role of each."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import streamlit as st

from mrvcore.analysis import roles
from mrvcore.analysis.roles import Item
from mrvcore.errors import InputError
from mrvcore.inputs.files import gathered
from mrvcore.inputs.tables.reader import Join, Source
from mrvcore.inputs.tables.table import YEAR_COLUMN, Table
from mrvcore.ui import show, tables, uploads
from mrvcore.ui.form import Form
from mrvcore.ui.samples import project
from mrvcore.ui.samples.steps import Step
from mrvcore.wording import counted, listing

SLOT = project.SLOT
ROLES = {
    "table": {
        "samples": "Samples",
        "join": "More columns, by id",
        "strata": "Areas of strata",
        "parts": "Areas of farms",
        "grid": "Map values, all over",
    },
    "raster": {
        "quantity": "Map of a quantity",
        "classes": "Map of classes",
        "zoning": "Map of strata",
    },
    "polygons": {"boundary": "Boundary"},
}
_UNUSED = {"unused": "Not used"}
_FORMATS = (
    "Tables, lab sheets, point layers, rasters and a boundary, in any order; or a saved project "
    "(.mrv). They stay in memory, and only you can see them."
)


@dataclass
class Files:
    roles: dict[Item, str] = field(default_factory=dict)
    sources: dict[Item, Source] = field(default_factory=dict)  # of the tables
    splits: dict[Item, list[str]] = field(default_factory=dict)  # the columns that tell campaigns

    def with_role(self, *wanted: str) -> list[Item]:
        return [item for item, role in self.roles.items() if role in wanted]

    def only(self, role: str) -> Item | None:
        items = self.with_role(role)
        if len(items) > 1:
            labels, name = listing(item.label for item in items), ROLES[items[0].kind][role].lower()
            raise InputError(f"{labels} are all given as {name}. Keep one in that role, in step 2.")
        return next(iter(items), None)

    def source(self, role: str) -> Source | None:
        return self.sources[item] if (item := self.only(role)) else None


def ask(form: Form, step: Step) -> Files:
    with step.main:
        uploads.collect(
            form, "Drop all your files here", lambda new: project.take(form, new), help=_FORMATS
        )
        if refusal := form.notes.pop("refusal", None):
            st.error(show.escaped(refusal), icon=":material/error:")
        if notice := form.notes.pop("notice", None):
            st.warning(show.escaped(notice), icon=":material/warning:")
    files, faults = Files(), dict[str, InputError]()
    items = list(_items(form, faults))
    with step.fold:
        uploads.paste(form, SLOT, several=True)
        places = {item: st.container(gap="xsmall") for item in items}
    read = {}
    for item in [item for item in items if item.kind == "table"]:
        with places[item]:
            row = st.container(horizontal=True, vertical_alignment="bottom", wrap=False)
            more = st.popover(
                "How to read it",
                icon=":material/settings:",
                type="tertiary",
                key=form.key(f"how/{item.label}"),
            )
        places[item] = row
        with more:
            splitting = st.container()
            reading = replace(tables.ask_reading(form, item.label), sheet=item.part)
        files.sources[item] = Source(item.file, reading)
        try:
            read[item] = files.sources[item].table()
        except InputError as error:
            faults[item.label] = error
        else:
            with splitting:
                files.splits[item] = _ask_splits(form, item, read[item])
    proposals = form.latest("roles", tuple(read.items()), lambda: roles.table_roles(read))
    for item in items:
        options = ROLES[item.kind] | _UNUSED
        proposal = proposals.get(item) or _map_role(item, items)
        with places[item]:
            label = show.escaped(item.label)
            files.roles[item] = form.pick(
                f"role/{item.label}", label, list(options), proposal, show=options.__getitem__
            )
    _list(form, step, files, read, faults)
    _require_readable(files, faults)
    if read and not any(table.numeric_columns for table in read.values()):
        raise InputError(f"{listing(item.label for item in read)} has no column of numbers.")
    with step.fold:
        _ask_joins(form, files, read)
    return files


def _items(form: Form, faults: dict[str, InputError]) -> Iterator[Item]:
    for file in gathered(form.all_files):
        try:
            yield from file.remember("items", lambda: roles.items_in(file))  # noqa: B023
        except InputError as error:
            faults[file.name] = error


def _map_role(item: Item, items: list[Item]) -> str:
    if item.kind == "raster":
        return "classes" if roles.looks_like_classes(item.file) else "quantity"
    polygons = [other for other in items if other.kind == "polygons"]
    project_land = [other for other in polygons if not roles.names_controls(other.label)]
    return "boundary" if item in project_land[:1] else "unused"


def _ask_splits(form: Form, item: Item, table: Table) -> list[str]:
    proposal = item.file.remember((table, "splits"), lambda: roles.splitting_columns(table))
    hint = (
        "Such as the year, if it holds several campaigns. Step 1 then lets you choose among them."
    )
    return form.pick_many(
        f"where/{item.label}",
        "Split its rows by",
        [YEAR_COLUMN] * bool(table.years) + table.columns,
        proposal,
        help=hint,
        select_all=False,
    )


def _list(
    form: Form, step: Step, files: Files, read: dict[Item, Table], faults: dict[str, InputError]
) -> None:
    """A line for each file, with what it is taken for."""
    held = form.files.get(SLOT, {})
    for file in gathered(list(held.values())):
        items = [item for item in files.roles if item.file is file]
        said = [
            f"{item.part}: " * bool(item.part)
            + (ROLES[item.kind] | _UNUSED)[files.roles[item]].lower()
            + (f", {counted(len(read[item].cells), 'row')}" if item in read else "")
            for item in items
        ]
        said += [str(error) for label, error in faults.items() if label == file.name]
        names = [part.name for part in file.parts]
        with step.summary.container(
            horizontal=True, vertical_alignment="center", wrap=False, gap=None
        ):
            st.caption(
                f"**{show.escaped(file.name)}** · {show.escaped('; '.join(said))}", width="stretch"
            )
            if not form.example:
                key = form.key(f"remove/{file.name}")
                st.button(
                    "Remove", key, type="tertiary", on_click=project.remove, args=(form, names)
                )


def _require_readable(files: Files, faults: dict[str, InputError]) -> None:
    """A file that cannot be read must be mended or removed: it may be the one that matters."""
    names = {item.label for item, role in files.roles.items() if role != "unused" or not item.part}
    labels = {item.label for item in files.roles}
    for label, error in faults.items():
        if label in names or label not in labels or not files.with_role("samples"):
            raise error


def _ask_joins(form: Form, files: Files, read: dict[Item, Table]) -> None:
    for other in files.with_role("join"):
        keys = {
            item: roles.join_key(read[item], read[other]) for item in files.with_role("samples")
        }
        label = f"Join {show.escaped(other.label)} on"
        hint = "The id's column. If the two tables name it differently: first=second."
        on = form.text(f"on/{other.label}", label, next(filter(None, keys.values()), ""), help=hint)
        if not on:
            raise InputError(f"Name the id by which {other.label} is joined.", remedy="on")
        join = Join(other.file, on, files.sources[other].reading)
        joinable = [item for item in keys if _joins(files.sources[item], join)]
        for item in joinable or keys:
            files.sources[item] = replace(
                files.sources[item], joins=(*files.sources[item].joins, join)
            )


def _joins(source: Source, join: Join) -> bool:
    with suppress(InputError):
        return bool(replace(source, joins=(*source.joins, join)).table())
    return False
