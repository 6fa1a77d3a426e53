"""The People window of an office: its rota, with people down and days across."""
