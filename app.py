"""The dashboard: `streamlit run app.py`."""

from mrvcore.ui.frame import navigation

navigation().run()
