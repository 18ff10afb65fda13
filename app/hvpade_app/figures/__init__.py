"""Pure functions that turn results into plain plotly dicts."""
