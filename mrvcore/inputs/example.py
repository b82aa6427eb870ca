"""A synthetic farm, generated on demand, with every kind of file that a project has."""

import json

import numpy as np
import pandas as pd

from mrvcore.arrays import Floats, Mask
from mrvcore.inputs.files import InputFile

# The farm lies in the square from -1 to 1, which is this many degrees from its centre each way.
_CENTRE = np.array([10.47, 52.34])
_HALF_SIDE = np.array([0.03, 0.018])
_CELLS = 160
_WAVES = np.random.default_rng(0).normal(0, 3.5, (3, 24))  # frequencies in x and y, and phases
_LAYERS = {(0, 10): 0.45, (10, 20): 0.33, (20, 40): 0.44}  # shares of the stock to 30 cm


def ndvi_mean() -> float:
    """The covariate's mean over the whole farm."""
    x, y = _cell_centres()
    return round(float(_ndvi(x, y)[_inside(x, y)].mean()), 4)


def samples(*, later: bool = False) -> InputFile:
    """A simple random sample; `later` is a new draw after five years of gain."""
    if later:
        points = _points(120, seed=2)
        points["soc"] += 4
        return _table("synthetic_samples_later.csv", points.round({"soc": 2}))
    return _table("synthetic_samples.csv", _points(120, seed=1).round({"soc": 2}))


def campaigns() -> InputFile:
    """Points in two strata and four farms, revisited after five years, and control sites."""
    rng = np.random.default_rng(4)
    project = _on_farms(_points(120, seed=1), land="project")
    mean_gains = project.farm.map({"Birch": 3, "Alder": 5, "Oak": 2, "Elm": 4})
    project_gains = rng.normal(mean_gains, 4)

    controls = _on_farms(_points(40, seed=5), land="control")
    controls["point"] = controls.point.str.replace("P", "C")
    controls["lon"] = (controls.lon + 0.1).round(6)
    control_gains = rng.normal(0, 4, len(controls))

    visits = [
        project.assign(year=2020),
        project.assign(year=2025, soc=project.soc + project_gains),
        controls.assign(year=2020),
        controls.assign(year=2025, soc=controls.soc + control_gains),
    ]
    return _table("synthetic_campaigns.csv", pd.concat(visits).round({"soc": 2}))


def _on_farms(points: pd.DataFrame, land: str) -> pd.DataFrame:
    """Each half of the land is a stratum, and each quarter a farm."""
    is_east = points.lon > _CENTRE[0]
    is_north = points.lat > _CENTRE[1]
    eastern_farm = np.where(is_north, "Elm", "Oak")
    western_farm = np.where(is_north, "Alder", "Birch")
    return points.drop(columns="ndvi").assign(
        land=land,
        stratum=np.where(is_east, "east", "west"),
        farm=np.where(is_east, eastern_farm, western_farm),
    )


def scans() -> InputFile:
    """A cheap, noisy reading at every point, and a lab result at one in five."""
    points = _points(300, seed=6).drop(columns="ndvi")
    points["scan"] = (points.soc + np.random.default_rng(6).normal(4, 5, len(points))).round(1)
    points["soc"] = points.soc.round(2).where(points.index % 5 == 0)
    return _table("synthetic_scans.csv", points)


def lab_sheet() -> InputFile:
    """The cores behind `samples`, layer by layer."""
    points = _points(120, seed=1)
    rng = np.random.default_rng(3)
    layers = []
    for (top, bottom), share in _LAYERS.items():
        density = rng.normal(1.2 + top / 100, 0.06, len(points)).round(2)
        stones = rng.integers(0, 8, len(points))
        carbon = share * points.soc / (density * (bottom - top) * (1 - stones / 100))
        layer = {"top": top, "bottom": bottom, "carbon": carbon.round(3), "density": density}
        layers.append(points[["point", "lon", "lat"]].assign(**layer, stones=stones))
    sheet = pd.concat(layers).sort_values(["point", "top"])
    return _table("synthetic_lab_sheet.csv", sheet)


def boundary() -> InputFile:
    """The farm in two strata."""
    return _wedges("synthetic_boundary.geojson", [{"zone": "east"}, {"zone": "west"}], 90)


def quarters() -> InputFile:
    """The same land as four farms, two in each stratum."""
    owners = {"Oak": "east", "Elm": "east", "Alder": "west", "Birch": "west"}
    attributes = [{"farm": farm, "stratum": stratum} for farm, stratum in owners.items()]
    return _wedges("synthetic_farms.geojson", attributes, 45)


def _wedges(name: str, attributes: list[dict[str, str]], corners: int) -> InputFile:
    """Equal angles, anticlockwise from the south."""
    turn = 2 * np.pi / len(attributes)
    features = []
    for k, properties in enumerate(attributes):
        angles = k * turn - np.pi / 2 + np.linspace(0, turn, corners)
        arc = _radius(angles)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        if turn < np.pi:  # less than a half, so it has a corner at the centre
            arc = np.vstack([arc, (0, 0)])
        ring = np.vstack([arc, arc[0]])
        geometry = {
            "type": "Polygon",
            "coordinates": [(_CENTRE + _HALF_SIDE * ring).round(7).tolist()],
        }
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return InputFile(name, text.encode(), generated=True)


def raster() -> InputFile:
    """The covariate, as a GeoTIFF."""
    import rasterio  # slow to import

    west, north = _CENTRE + _HALF_SIDE * [-1, 1]
    cell_width, cell_height = 2 * _HALF_SIDE / _CELLS
    transform = rasterio.Affine(cell_width, 0, west, 0, -cell_height, north)
    shape = {"width": _CELLS, "height": _CELLS, "count": 1, "dtype": "float32"}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", crs="EPSG:4326", transform=transform, **shape) as tiff:
            tiff.write(_ndvi(*_cell_centres()), 1)
        return InputFile("synthetic_ndvi.tif", memory.read(), generated=True)


def _table(name: str, rows: pd.DataFrame) -> InputFile:
    return InputFile(name, rows.to_csv(index=False).encode(), generated=True)


def _cell_centres() -> tuple[Floats, Floats]:
    steps = (np.arange(_CELLS) + 0.5) * 2 / _CELLS - 1
    x, y = np.meshgrid(steps, -steps)
    return x, y


def _radius(angles: Floats) -> Floats:
    return np.asarray(0.8 + 0.1 * np.sin(3 * angles) + 0.05 * np.cos(5 * angles))


def _inside(x: Floats, y: Floats) -> Mask:
    return np.asarray(np.hypot(x, y) < _radius(np.arctan2(y, x)))


def _ndvi(x: Floats, y: Floats) -> Floats:
    phases = x[..., None] * _WAVES[0] + y[..., None] * _WAVES[1] + _WAVES[2]
    return np.asarray(0.55 + 0.025 * np.sin(phases).sum(axis=-1))


def _points(n: int, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    x, y = _cell_centres()
    inside = _inside(x, y)
    cells = np.column_stack([x[inside], y[inside]])
    x, y = rng.choice(cells, n).T
    ndvi = _ndvi(x, y)
    return pd.DataFrame(
        {
            "point": [f"P{number:03}" for number in range(1, n + 1)],
            "lon": (_CENTRE[0] + _HALF_SIDE[0] * x).round(6),
            "lat": (_CENTRE[1] + _HALF_SIDE[1] * y).round(6),
            "soc": 10 + 95 * ndvi + rng.normal(0, 9, n),
            "ndvi": ndvi.round(3),
        }
    )
