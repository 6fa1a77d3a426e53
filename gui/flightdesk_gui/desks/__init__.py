"""The Desks tab: each desk's workload, and its hours and dispatcher."""
