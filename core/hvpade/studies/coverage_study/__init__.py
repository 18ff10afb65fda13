"""How often each interval on a_μ holds the truth."""
