"""A Plotly figure that is only ever written as JSON."""

import base64
from typing import Any

import numpy as np
import plotly.graph_objects as go

# Plotly.js has no 64-bit integers, so all other numbers go as f8.
_BINARY_TYPES = {"uint8": "u1", "float32": "f4"}


class QuickFigure(go.Figure):  # type: ignore[misc]
    """Plotly's own builds an object for each trace and copies all data twice, at every rerun.

    This one skips `go.Figure.__init__`. It works because Streamlit and `plotly.io.to_json` ask a
    figure for nothing but `to_dict`, which the tests check.
    """

    def __init__(self, traces: list[dict[str, Any]], layout: dict[str, Any]) -> None:
        self._plain = {"data": [_packed_trace(trace) for trace in traces], "layout": layout}

    def to_dict(self) -> dict[str, Any]:
        return dict(self._plain)


def _packed_trace(trace: dict[str, Any]) -> dict[str, Any]:
    return {name: _packed(value) for name, value in trace.items()}


def _packed(value: Any) -> Any:
    """An array of numbers in the binary form of Plotly.js, and anything else as it is.

    >>> _packed(np.array([[1, 2]], dtype=np.uint8))
    {'dtype': 'u1', 'bdata': 'AQI=', 'shape': '1,2'}
    """
    holds_numbers = isinstance(value, np.ndarray) and value.size > 0 and value.dtype.kind in "iuf"
    if not holds_numbers:
        return value
    kind = _BINARY_TYPES.get(value.dtype.name, "f8")
    data = base64.b64encode(value.astype(f"<{kind}").tobytes()).decode()
    return {"dtype": kind, "bdata": data, "shape": ",".join(map(str, value.shape))}
