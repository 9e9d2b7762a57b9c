"""The suite's datasets: descriptions, downloads and synthetic instances."""
