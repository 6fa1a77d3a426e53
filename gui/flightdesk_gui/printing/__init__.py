"""The dispatchers' pages on paper, or as a PDF."""
