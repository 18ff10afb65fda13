"""The range of a_μ over every Stieltjes function that fits the data."""
