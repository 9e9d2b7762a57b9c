"""The objective "center": the least radius at which centres within the quotas cover all."""
