"""Designing an office's turns: a few, the same all season, with people for each weekday.

A staffing has a number of people, its `sizes`, in each *column*: some hours on a day of the week.
`period` holds the legs and what they need, `choosing` finds the cheapest turns that give that, and
`filling` plans the legs on those. `search` goes to and fro between the two, and `run` is the way
in. `review` tries turns on other weeks, and `accepting` puts them to work in an office.
"""
