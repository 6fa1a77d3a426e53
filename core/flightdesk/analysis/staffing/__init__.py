"""Designing the shifts: how many people a day needs, and when.

`needs` bounds the people of each minute, `cover` chooses the cheapest shifts that give them, and
`hiring` fills those with flights, adding people where they fall short. `run` is the way in.
"""
