"""`gof_test`: tests of a law given by its name or as a SciPy distribution."""
