"""The families of forms that can be fitted, one file each."""
