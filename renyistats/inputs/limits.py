"""Sizes that are refused before anything large is allocated."""

MAX_ROWS = 200_000_000
MAX_COLUMNS = 2_000
MAX_VALUES = 1_000_000_000  # rows times columns
MAX_REPLICATES = 10_000_000
MAX_COVARIANCE = 6_000  # parameters; the matrix and its working copies then take over 1 GB
MAX_MAGNITUDE = 1e300  # differences of larger values would overflow
MAX_FILE_BYTES = 500_000_000
SUM_SLACK = 0.035  # seven parts, each rounded to a whole percentage, can sum to so far from 1
