"""The list of lessons, and the panels that only lessons show."""
