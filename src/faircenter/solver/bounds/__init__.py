"""Lower bounds: multipliers, pricing, fixing and branching."""
