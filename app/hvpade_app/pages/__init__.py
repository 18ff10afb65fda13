"""The dashboard's tabs. See `base` for how to add one."""
