"""The kernels that numba compiles. `entry` is the way in."""
