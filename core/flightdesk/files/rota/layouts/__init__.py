"""The layouts of rota sheets: grids, lists and calendars."""
