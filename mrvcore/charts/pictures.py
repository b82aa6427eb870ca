"""A map as an image with a colour bar, which a browser shows far sooner than a Plotly figure."""

import base64
import html
import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mrvcore.charts.chart import Chart


def png_base64(pixels: NDArray[np.uint8]) -> str:
    """From [row, column, colour], with the southern row first."""
    out = io.BytesIO()
    Image.fromarray(pixels[::-1]).save(out, "PNG", compress_level=1)
    return base64.b64encode(out.getvalue()).decode()


def picture_html(chart: Chart) -> str:
    """For a chart that is one heatmap without gaps."""
    (picture,) = chart.traces
    low, high, scale = picture["zmin"], picture["zmax"], picture["colorscale"]
    stops, colours = [stop for stop, _ in scale], [bytes.fromhex(c[1:]) for _, c in scale]
    shares = (picture["z"] - low) / (high - low)
    bands = [np.interp(shares, stops, band) for band in zip(*colours, strict=True)]
    gradient = ", ".join(f"{colour} {stop:.0%}" for stop, colour in scale)
    unit = picture["colorbar"]["title"]["text"]
    ticks = f"{low:z,.0f}", f"{(low + high) / 2:z,.0f} {unit}", f"{high:z,.0f}"
    return (
        f'<div class="picture"><img alt="{html.escape(chart.title)}" '
        f'src="data:image/png;base64,{png_base64(np.dstack(bands).astype(np.uint8))}">'
        f'<div style="background: linear-gradient(to right, {gradient})"></div>'
        f"<p>{''.join(f'<span>{tick}</span>' for tick in ticks)}</p></div>"
    )
