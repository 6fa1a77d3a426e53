"""The Analyse window: numbers of desks, shift and turn design, and the effect of delays."""
