"""Each format of file, brought to tables of text cells."""
