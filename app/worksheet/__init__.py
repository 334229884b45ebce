"""The spreadsheet of runs and results."""
