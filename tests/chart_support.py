"""Comparing two Plotly figures as the browser would receive them."""

import base64
import json

import numpy as np


def differences(figure, reference):
    """Each place where the two differ, such as "data.0.x: [1] is not [2]"."""
    return list(_differences(_as_drawn(figure), _as_drawn(reference), []))


def _differences(value, expected, path):
    is_empty_and_left_out = value in ([], {}) and expected is None
    is_named_scale = value == "Viridis" and path[-1] == "colorscale"  # Plotly.js knows this name
    if value == expected or is_empty_and_left_out or is_named_scale:
        return
    if isinstance(value, dict) and isinstance(expected, dict):
        keys = sorted(value.keys() | expected.keys())
        parts = [(key, value.get(key), expected.get(key)) for key in keys]
    elif isinstance(value, list) and isinstance(expected, list) and len(value) == len(expected):
        parts = zip(range(len(value)), value, expected, strict=True)
    else:
        yield f"{'.'.join(path)}: {value!r:.60} is not {expected!r:.60}"
        return
    for key, part, expected_part in parts:
        yield from _differences(part, expected_part, [*path, str(key)])


def _as_drawn(figure):
    return json.loads(figure.to_json(), object_hook=_unpacked)


def _unpacked(node):
    """A binary array as the list that it stands for."""
    if "bdata" not in node:
        return node
    values = np.frombuffer(base64.b64decode(node["bdata"]), node["dtype"])
    values = values.reshape(json.loads(f"[{node.get('shape', -1)}]"))
    return np.where(np.isfinite(values), values, None).tolist()  # JSON writes a gap as null
