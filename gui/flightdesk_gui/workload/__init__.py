"""The choice of load, and the editor of the office's workload table."""
