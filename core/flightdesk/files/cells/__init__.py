"""From one cell's text to its value, for every kind of file."""
