"""Timings and simulations that are too long for the tests. See README.md."""
