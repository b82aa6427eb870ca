"""What a visitor does on each page. Each move returns the seconds that it waited."""

from mrvcore.fieldwork.example import farms
from mrvcore.inputs import example

FARMS, MAP, BOUNDARY = (file.source for file in (farms(), example.raster(), example.boundary()))


def sliding(*labels):
    return lambda visitor, rng: visitor.slide(rng.choice(labels), rng)


async def learn(visitor, rng):
    """Open a lesson and guess, then move its sliders."""
    if any(label.startswith("Samples n") for label in visitor.widgets):
        return await visitor.slide("Samples n", rng)
    await visitor.press("Lesson", rng.choice((0, 1, 2, 6)))
    return await visitor.press("**Predict", 0)


def economics(visitor, rng):
    return visitor.type("Area", str(rng.randint(500, 50_000)))


def where(visitor, rng):
    if not visitor.uploads:
        return visitor.upload("Project boundary", {"farms.geojson": FARMS})
    return visitor.type("Points", rng.randint(30, 400))


def samples(visitor, rng):
    """A table, a raster and a boundary; then another table each time."""
    rows = example.samples().source.splitlines()
    files = {"samples.csv": b"\n".join([rows[0], *rng.sample(rows[1:], 100)])}
    maps = {} if visitor.uploads else {"ndvi.tif": MAP, "farm.geojson": BOUNDARY}
    return visitor.upload("Drop all", files | maps)


MOVES = {
    "": sliding("Variance", "Map quality", "Samples n"),
    "learn": learn,
    "economics": economics,
    "designs": sliding("Map quality", "Samples n", "Noise"),
    "where": where,
    "samples": samples,
    "stress": sliding("Skewness", "Samples n"),
    "models": sliding("Samples n"),
    "paper": lambda visitor, rng: visitor.rerun(),
}
