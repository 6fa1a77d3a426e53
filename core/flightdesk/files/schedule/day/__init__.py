"""Columns → day: the rows of one day and one carrier, with their times as written."""
