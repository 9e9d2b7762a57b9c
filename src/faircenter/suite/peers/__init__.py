"""Other packages as optional algorithms of the suite, each at its best settings."""
