"""Every method against every truth: bias, width and coverage."""
