"""How a distance follows from a sum over the axes. Plain numbers, so no compiler is loaded."""

# The sum itself; its square root; the angle between unit vectors whose squared chord it is.
PLAIN, ROOT, ARC = 0, 1, 2
