"""One cell's text → its value: dates, times, durations, numbers and days of operation."""
