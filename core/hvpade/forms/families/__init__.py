"""One file for each family. Every `Family` that a file here holds is found by its name."""
