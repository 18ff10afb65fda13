"""Forms fitted to one data set, and to its replicas."""
