"""Good answers: swaps, starts and the incumbent."""
