"""Table → columns: where the header is, and which column holds which field."""
