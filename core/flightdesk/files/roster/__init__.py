"""The roster: the workbook that goes on the wall, and the same plan as CSV."""
