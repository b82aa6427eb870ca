"""The dashboard: `streamlit run app.py`."""

from mrvcore.ui.frame import navigation
from mrvcore.ui.turns import turn

with turn():
    navigation().run()
