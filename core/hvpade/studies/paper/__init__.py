"""The results of arXiv:2405.13638, recomputed and set beside what is printed."""
