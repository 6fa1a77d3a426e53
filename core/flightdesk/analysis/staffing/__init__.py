"""Designing one day's shifts: how many people it needs, and when.

`candidates` lists the shifts that the terms allow, and a *staffing* gives each a number of people:
its `sizes`. `needs` says how many desks each minute takes, `sizing` finds the cheapest staffing
that has them, and `hiring` fills that with flights, adding people where they fall short. `search`
puts these steps in order, and `run` is the way in.
"""
