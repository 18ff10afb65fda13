"""Plotly figures drawn with matplotlib, for files."""
