"""The algorithms, and the searches, bounds and kernels that they are made of."""
