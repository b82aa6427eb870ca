"""The shared parts of the dashboard, and the package's only use of Streamlit."""

from mrvcore.spatial.loading import finish_loading

finish_loading()  # before a page imports any other part of SciPy
