"""Size, power, coverage and accuracy, from fixed seeds."""
