"""The widgets that pages are built from. Their JavaScript and CSS are in static/."""
