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
    image, out = Image.fromarray(pixels[::-1]), io.BytesIO()
    if palette:
        image.putpalette(palette)
    image.save(out, "PNG", compress_level=1)
    return base64.b64encode(out.getvalue()).decode()


def picture_html(chart: Chart) -> str:
    """For a chart that is one heatmap without gaps."""
    (picture,) = chart.traces
    low, high, scale = picture["zmin"], picture["zmax"], picture["colorscale"]
    stops, colours = [stop for stop, _ in scale], [bytes.fromhex(c[1:]) for _, c in scale]
    shades = np.asarray(np.interp(picture["z"], [low, high], [0.5, _SHADES - 0.5]), dtype=np.uint8)
    along = np.linspace(0, 1, _SHADES)
    palette = np.column_stack([np.interp(along, stops, own) for own in zip(*colours, strict=True)])
    gradient = ", ".join(f"{colour} {stop:.0%}" for stop, colour in scale)
    unit = picture["colorbar"]["title"]["text"]
    ticks = f"{low:z,.0f}", f"{(low + high) / 2:z,.0f} {unit}", f"{high:z,.0f}"
    return (
        f'<div class="picture"><img alt="{html.escape(chart.title)}" '
        f'src="data:image/png;base64,{png_base64(shades, palette.astype(np.uint8).tobytes())}">'
        f'<div style="background: linear-gradient(to right, {gradient})"></div>'
        f"<p>{''.join(f'<span>{tick}</span>' for tick in ticks)}</p></div>"
    )
