"""The servers behind `hvpade dashboard` and `hvpade lab`."""
