"""Figures, widgets, the dashboard and the command line of hvpade."""
