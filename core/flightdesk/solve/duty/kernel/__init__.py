"""The compiled search for desks with hours."""
