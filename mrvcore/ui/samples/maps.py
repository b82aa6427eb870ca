"""Step 3: the rasters and the boundary, and where the points lie on them."""

from mrvcore.analysis.request import MapOptions, RasterChoice
from mrvcore.analysis.request.rasters import parse_nodata
from mrvcore.analysis.request.roles import FileItem
from mrvcore.inputs.tables.proposals import propose
from mrvcore.numerals import typed_number
from mrvcore.ui import show
from mrvcore.ui.form import Form
from mrvcore.ui.samples.answers import Answers
from mrvcore.ui.samples.files import SortedFiles
from mrvcore.ui.samples.steps import FormStep
from mrvcore.ui.samples.widget_names import RASTER_USES


def ask(answers: Answers, step: FormStep, files: SortedFiles) -> dict[str, list[str]]:
    """Returns the boundary's attributes, each with every polygon's value."""
    form = answers.form
    boundary = files.only("boundary")
    rasters = []
    for item in files.with_role(*RASTER_USES):
        rasters.append(_ask_raster(form, step, item, RASTER_USES[files.roles[item]]))
    if not (rasters or boundary):
        if answers.saved and answers.saved.geography.x:  # places also tell which rows are repeats
            with step.fold:
                _ask_coordinates(answers)
                answers.ask("crs")
        return {}
    answers.state(rasters=tuple(rasters))

    with step.fold:
        _ask_coordinates(answers)
        if boundary:
            answers.state(boundary=boundary.file, layer=_ask_layer(form, boundary))
        answers.ask_plain(MapOptions)
    if not boundary:
        return {}
    from mrvcore.inputs.maps.boundary import read_boundary  # the map libraries are slow to import

    land = read_boundary(
        boundary.file, answers.get("boundary_crs"), answers.get("layer"), answers.get("frame")
    )
    return land.attributes


def _ask_coordinates(answers: Answers) -> None:
    table = answers.table
    if table.position:  # a layer of points
        answers.ask("x", table.position.x)
        answers.ask("y", table.position.y)
    else:
        answers.ask("x", propose(table, "x"))
        answers.ask("y", propose(table, "y"))


def _ask_raster(form: Form, step: FormStep, item: FileItem, use: str) -> RasterChoice:
    from mrvcore.inputs.maps.raster_files.bands import band_titles

    name = show.escaped(item.label)
    titles = band_titles(item.file)
    numbers = [str(number) for number in titles]
    bands = []
    if len(numbers) > 1:
        with step.main:
            bands = form.pick_many(
                f"band/{item.label}",
                f"Bands of {name}",
                numbers,
                numbers[:1],
                format_func=lambda band: titles[int(band)] or f"Band {band}",
            )
    with step.fold:
        text = form.text(
            f"nodata/{item.label}",
            f"No-data value of {name}",
            placeholder="From the file",
            help="A number, or 'none' if every value is real.",
        )
    nodata = parse_nodata(text, typed_number) if text else None
    return RasterChoice(item.file, tuple(bands), use, nodata)


def _ask_layer(form: Form, boundary: FileItem) -> str | None:
    from mrvcore.inputs.maps.boundary import polygon_layers

    folders = [layer.name for layer in polygon_layers(boundary.file) if layer.is_folder]
    if not folders:
        return boundary.part
    return form.pick("layer", "Folder of the boundary", folders, none="All") or boundary.part
