"""What the public modules are built from: checks, metrics, quotas and files."""
