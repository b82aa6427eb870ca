"""Step 2: files dropped together, and the role of each."""

from dataclasses import dataclass, field, replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mrvcore.analysis.request import roles
from mrvcore.analysis.request.roles import FileItem
from mrvcore.errors import InputError
from mrvcore.inputs.files import InputFile, gathered
from mrvcore.inputs.tables.reader import Join, Source
from mrvcore.inputs.tables.table import YEAR_COLUMN, Table
from mrvcore.ui import show, tables, uploads
from mrvcore.ui.form import Form
from mrvcore.ui.samples import project
from mrvcore.ui.samples.project import SLOT
from mrvcore.ui.samples.steps import FormStep
from mrvcore.wording import counted, listing

_DRAWN = {"drawn": "The points that were drawn"}
_UNUSED = {"unused": "Not used"}
_ROLES = {  # that each kind of item may have, with their labels
    "table": {
        "samples": "Samples",
        "join": "More columns, by id",
        "strata": "Areas of strata",
        "parts": "Areas of farms",
        "grid": "Map values, all over",
        **_DRAWN,
        **_UNUSED,
    },
    "raster": {
        "quantity": "Map of a quantity",
        "classes": "Map of classes",
        "zoning": "Map of strata",
        **_UNUSED,
    },
    "polygons": {"boundary": "Boundary", **_UNUSED},
    "pack": _DRAWN | _UNUSED,
}
_FORMATS = (
    "Tables, lab sheets, point layers, rasters, a boundary and the field pack, in any order; or a "
    "saved project (.mrv). They stay in memory, and only you can see them."
)


@dataclass
class SortedFiles:
    """The visitor's files, sheets and layers, with what each is taken for."""

    roles: dict[FileItem, str] = field(default_factory=dict)
    sources: dict[FileItem, Source] = field(default_factory=dict)  # of tables and field packs
    tables: dict[FileItem, Table] = field(default_factory=dict)  # those that could be read
    splits: dict[FileItem, list[str]] = field(default_factory=dict)  # columns that tell campaigns
    faults: dict[str, InputError] = field(default_factory=dict)  # by a file's or an item's label

    def with_role(self, *wanted: str) -> list[FileItem]:
        return [item for item, role in self.roles.items() if role in wanted]

    def only(self, role: str) -> FileItem | None:
        """The item in a role that at most one may have."""
        items = self.with_role(role)
        if len(items) > 1:
            labels = listing(item.label for item in items)
            name = _ROLES[items[0].kind][role].lower()
            raise InputError(f"{labels} are all given as {name}. Keep one in that role, in step 2.")
        return items[0] if items else None

    def source(self, role: str) -> Source | None:
        item = self.only(role)
        return self.sources[item] if item else None


def ask(form: Form, step: FormStep) -> SortedFiles:
    with step.main:
        _ask_for_files(form)
    files = SortedFiles()
    items = _items(form, files)
    with step.fold:
        uploads.paste(form, SLOT, several=True)
        places = {item: st.container(gap="xsmall") for item in items}

    # The roles are proposed from all the tables together, so each is read before any is asked.
    for item in items:
        if item.kind == "table":
            places[item] = _ask_reading(form, places[item], item, files)
        elif item.kind == "pack":
            files.sources[item] = Source(item.file)
    read = files.tables
    proposals = form.latest("roles", tuple(read.items()), lambda: roles.table_roles(read))
    for item in items:
        labels = _ROLES[item.kind]
        proposal = proposals.get(item) or roles.map_role(item, items)
        with places[item]:
            files.roles[item] = form.pick(
                f"role/{item.label}",
                show.escaped(item.label),
                list(labels),
                proposal,
                show=labels.__getitem__,
            )

    for file in gathered(list(form.files.get(SLOT, {}).values())):
        _list_file(form, step, file, files)
    _require_readable(files)
    with step.fold:
        for item in files.with_role("join"):
            _ask_join(form, files, item)
    return files


def _ask_for_files(form: Form) -> None:
    uploads.collect(
        form, "Drop all your files here", lambda new: project.take(form, new), help=_FORMATS
    )
    if "refusal" in form.notes:
        st.error(show.escaped(form.notes.pop("refusal")), icon=":material/error:")
    if "notice" in form.notes:
        st.warning(show.escaped(form.notes.pop("notice")), icon=":material/warning:")


def _items(form: Form, files: SortedFiles) -> list[FileItem]:
    """The items of every file. A file that cannot be opened is noted among the faults."""
    items = []
    for file in gathered(form.all_files):
        try:
            items += roles.items_in(file)
        except InputError as error:
            files.faults[file.name] = error
    return items


def _ask_reading(
    form: Form, place: DeltaGenerator, item: FileItem, files: SortedFiles
) -> DeltaGenerator:
    """Ask how a table is read, and read it. Returns the place for the question of its role."""
    with place:
        role_place = st.container(horizontal=True, vertical_alignment="bottom", wrap=False)
        popover = st.popover(
            "How to read it",
            icon=":material/settings:",
            type="tertiary",
            key=form.key(f"how/{item.label}"),
            on_change="rerun",
        )
    with form.inside(popover):
        splits_place = st.container()
        reading = replace(tables.ask_reading(form, item.label), sheet=item.part)
    files.sources[item] = Source(item.file, reading)
    try:
        files.tables[item] = files.sources[item].table()
    except InputError as error:
        files.faults[item.label] = error
    else:
        with form.inside(popover), splits_place:
            files.splits[item] = _ask_splits(form, item, files.tables[item])
    return role_place


def _ask_splits(form: Form, item: FileItem, table: Table) -> list[str]:
    proposal = item.file.remember((table, "splits"), lambda: roles.splitting_columns(table))
    columns = table.columns
    if table.years:
        columns = [YEAR_COLUMN, *columns]
    hint = (
        "Such as the year, if it holds several campaigns. Step 1 then lets you choose among them."
    )
    return form.pick_many(
        f"where/{item.label}", "Split its rows by", columns, proposal, help=hint, select_all=False
    )


def _list_file(form: Form, step: FormStep, file: InputFile, files: SortedFiles) -> None:
    """A line that says what the file is taken for, with a button to remove it."""
    phrases = [_describe(item, files) for item in files.roles if item.file is file]
    if file.name in files.faults:
        phrases.append(str(files.faults[file.name]))
    line = f"**{show.escaped(file.name)}** · {show.escaped('; '.join(phrases))}"
    with step.summary.container(horizontal=True, vertical_alignment="center", wrap=False, gap=None):
        st.caption(line, width="stretch")
        if not form.example:
            key = form.key(f"remove/{file.name}")
            names = [part.name for part in file.parts]
            st.button("Remove", key, type="tertiary", on_click=project.remove, args=(form, names))


def _describe(item: FileItem, files: SortedFiles) -> str:
    phrase = _ROLES[item.kind][files.roles[item]].lower()
    if item.part:
        phrase = f"{item.part}: {phrase}"
    if item in files.tables:
        phrase += f", {counted(len(files.tables[item].cells), 'row')}"
    return phrase


def _require_readable(files: SortedFiles) -> None:
    """A file that cannot be read must be mended or removed: it may be the one that matters.

    Only a sheet or a layer that is not used may be passed over, and only beside some samples.
    """
    unused_parts = {item.label for item in files.with_role("unused") if item.part}
    for label, error in files.faults.items():
        if label not in unused_parts or not files.with_role("samples"):
            raise error
    if files.tables and not any(table.numeric_columns for table in files.tables.values()):
        labels = listing(item.label for item in files.tables)
        raise InputError(f"{labels} has no column of numbers.")


def _ask_join(form: Form, files: SortedFiles, other: FileItem) -> None:
    """Join the other table to each table of samples that it fits."""
    samples = files.with_role("samples")
    keys = [roles.join_key(files.tables[item], files.tables[other]) for item in samples]
    on = form.text(
        f"on/{other.label}",
        f"Join {show.escaped(other.label)} on",
        next(filter(None, keys), ""),
        help="The id's column. If the two tables name it differently: first=second.",
    )
    if not on:
        raise InputError(f"Name the id by which {other.label} is joined.", remedy="on")

    join = Join(other.file, on, files.sources[other].reading)
    joined = {}
    for item in samples:
        source = files.sources[item]
        joined[item] = replace(source, joins=(*source.joins, join))
    fitting = {item: source for item, source in joined.items() if is_readable(source)}
    files.sources.update(fitting or joined)  # if it fits none, reading them will say why


def is_readable(source: Source) -> bool:
    try:
        source.table()
    except InputError:
        return False
    return True
