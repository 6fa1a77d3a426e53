"""The inner loops of the search for desks with hours, compiled by numba."""
