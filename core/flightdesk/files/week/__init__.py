"""Several days of a schedule: laid on a timeline, planned, and saved."""
