"""Live: the day as it happens, with its clock, its changes, advice and the watched file."""
