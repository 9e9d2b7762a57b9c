"""From typed columns to a problem: features, groups, seats and weights."""
