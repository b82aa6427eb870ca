"""The shared parts of the dashboard, and the package's only use of Streamlit."""
