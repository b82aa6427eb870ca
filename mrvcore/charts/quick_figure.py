"""A Plotly figure that is only ever written as JSON."""

import base64
from typing import Any

import numpy as np
import plotly.graph_objects as go

_TYPED = {"uint8": "u1", "float32": "f4"}  # Plotly.js has no 64-bit integers; the rest go as f8


class QuickFigure(go.Figure):  # type: ignore[misc]
    """Plotly's own builds an object for each trace and copies all data twice, at every rerun."""

    def __init__(self, traces: list[dict[str, Any]], layout: dict[str, Any]) -> None:
        data = [{name: _packed(value) for name, value in trace.items()} for trace in traces]
        self._plain = {"data": data, "layout": layout}

    def to_dict(self) -> dict[str, Any]:
        return dict(self._plain)


def _packed(value: Any) -> Any:
    """An array of numbers in the binary form of Plotly.js.

    >>> _packed(np.array([[1, 2]], dtype=np.uint8))
    {'dtype': 'u1', 'bdata': 'AQI=', 'shape': '1,2'}
    """
    if not (isinstance(value, np.ndarray) and value.size and value.dtype.kind in "iuf"):
        return value
    kind = _TYPED.get(value.dtype.name, "f8")
    data = base64.b64encode(value.astype(f"<{kind}").tobytes()).decode()
    return {"dtype": kind, "bdata": data, "shape": ",".join(map(str, value.shape))}
