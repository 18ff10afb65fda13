"""Results and settings in words: notation, tables, scripts and the list of lessons."""
