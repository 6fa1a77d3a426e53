"""The solver: bounds, heuristics, column generation and the compact integer program."""
