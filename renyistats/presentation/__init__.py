"""Summaries and plots. Imported on first use, as statsmodels and matplotlib are slow to load."""
