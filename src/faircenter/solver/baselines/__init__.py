"""What only the paper's local searches need: LS1's screen of patterns, and wider swaps."""
