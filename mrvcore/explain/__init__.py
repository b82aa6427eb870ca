"""Results in; verdicts and sentences out. Nothing here needs Streamlit."""
