"""What a manager changes by hand: each edit makes a project from a project."""
