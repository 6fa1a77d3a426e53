"""An office on one timeline. docs/glossary.md has its words.

Each edit is a function from a timeline to a timeline. `changes.between` makes a change of the
two, and `changes.apply` alone lets a change into an office, or refuses it.
"""
