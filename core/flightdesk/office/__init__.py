"""An office on one timeline. docs/glossary.md explains the terms.

Each edit is a function from a timeline to a timeline. `changes.between` turns the two into a
change, and only `changes.apply` lets a change into an office, or refuses it.
"""
