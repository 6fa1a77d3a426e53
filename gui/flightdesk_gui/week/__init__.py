"""Several days planned in turn, as a grid of desks by days."""
