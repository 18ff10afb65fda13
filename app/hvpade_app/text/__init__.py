"""Results and settings in words: notation, the toys' tables, scripts and the list of lessons."""
