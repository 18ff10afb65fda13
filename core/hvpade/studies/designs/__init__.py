"""How precise an experiment's a_μ would be, and what would make it more so."""
