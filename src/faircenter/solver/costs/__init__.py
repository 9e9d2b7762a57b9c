"""What a facility costs a client. `costs.Costs` is all that searches and bounds see of it."""
