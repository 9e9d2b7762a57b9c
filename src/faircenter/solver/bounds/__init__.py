"""Lower bounds for the sums: Lagrangian relaxation, pricing and branching. See docs/bound.md."""
