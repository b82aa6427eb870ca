"""Explore's seven charts from constants, with one slider: the floor for a page's speed."""

import json
import os
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

if __name__ == "__main__":
    st.set_page_config(layout="wide")
    controls, answer = st.columns([0.27, 0.73])
    step = controls.slider("Map quality", 0, 99, 30)
    figures = json.loads(Path(os.environ["BARE_FIGURES"], f"{step}.json").read_text())
    places = [place for across in (2, 2, 3) for place in answer.columns(across)]
    for place, figure in zip(places, figures, strict=True):
        place.plotly_chart(go.Figure(figure, _validate=False))
