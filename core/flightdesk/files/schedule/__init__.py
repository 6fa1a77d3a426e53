"""Schedules. `reader` takes a file through `formats`, `columns`, `day` and `clock` to flights."""
