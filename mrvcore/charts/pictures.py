"""A map as an image with a colour bar, which a browser shows far sooner than a Plotly figure."""

import base64
import html
import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mrvcore.charts.chart import Chart

_SHADES = 256


def png_base64(pixels: NDArray[np.uint8], palette: bytes | None = None) -> str:
    """From [row, column, colour], or [row, column] in a palette. The southern row comes first."""
    image = Image.fromarray(pixels[::-1])
    if palette:
        image.putpalette(palette)
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=1)
    return base64.b64encode(png.getvalue()).decode()


def picture_html(chart: Chart) -> str:
    """The image and colour bar of a chart that is one heatmap without gaps."""
    (heatmap,) = chart.traces
    low = heatmap["zmin"]
    high = heatmap["zmax"]
    shades = np.interp(heatmap["z"], [low, high], [0.5, _SHADES - 0.5])
    image = png_base64(np.asarray(shades, dtype=np.uint8), _palette(heatmap["colorscale"]))
    gradient = ", ".join(f"{colour} {stop:.0%}" for stop, colour in heatmap["colorscale"])
    unit = heatmap["colorbar"]["title"]["text"]
    ticks = [f"{low:z,.0f}", f"{(low + high) / 2:z,.0f} {unit}", f"{high:z,.0f}"]
    labels = "".join(f"<span>{tick}</span>" for tick in ticks)
    return (
        f'<div class="picture"><img alt="{html.escape(chart.title)}" '
        f'src="data:image/png;base64,{image}">'
        f'<div style="background: linear-gradient(to right, {gradient})"></div>'
        f"<p>{labels}</p></div>"
    )


def _palette(colour_scale: list[tuple[float, str]]) -> bytes:
    """The red, green and blue of each shade along one of Plotly's colour scales."""
    stops = [stop for stop, _ in colour_scale]
    colours = np.array([list(bytes.fromhex(colour[1:])) for _, colour in colour_scale])
    positions = np.linspace(0, 1, _SHADES)
    channels = [np.interp(positions, stops, channel) for channel in colours.T]
    return np.column_stack(channels).astype(np.uint8).tobytes()
