"""Information and divergence from the counts of rows in neighbour balls, for any kind of column.

Both are sums of digamma functions of counts. Think of a ball that starts with every row and
shrinks. If the rows are paired, or divided into two samples, at random, then the sum starts at 0
and is a martingale for as long as no count is 0. So it has mean 0 wherever the ball stops, in any
metric, for any mixture of labels, ties and measurements. That leaves three things free:

`coordinates.py`
    The metric, from the ranks of each column, so that no monotone map or relabelling matters.
`measure.py`
    The size of the balls: small ones see detail, and large ones have little noise.
`subsets.py`, `projections.py`
    The columns. Leaving some out can only lose information, so each subset or projection
    estimates a lower bound, and the largest that stands clear of its noise is returned.
"""
