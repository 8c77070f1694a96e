"""Distributions, processes and tables to draw from. The tests use them too."""
