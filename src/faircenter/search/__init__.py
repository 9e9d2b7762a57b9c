"""What the local searches and the certified solver are built from."""
