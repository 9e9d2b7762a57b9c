"""Which sets of facilities meet the quotas, distances aside."""
