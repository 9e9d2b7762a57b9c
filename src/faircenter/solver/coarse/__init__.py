"""Many points in few dimensions at small k: cells of facilities, and samples of clients."""
