"""The map towards a standard normal behind ``metric="auto"``."""
