"""Questions about one day: how many desks, which shifts, and what delays would do."""
