"""What the simulation pages run, and keep for the next visitor. Nothing here knows Streamlit.

`lands` comes first: the land that an experiment runs on. Each other module serves one page.
"""
