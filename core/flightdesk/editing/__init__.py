"""A manager's edits by hand. Each takes a project and returns a changed one."""
