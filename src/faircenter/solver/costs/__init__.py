"""What a facility costs a client: metrics, float32 passes, neighbour lists and cells."""
