"""From a file or a URL to points and groups, and synthetic instances."""
