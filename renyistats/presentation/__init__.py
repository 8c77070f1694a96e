"""Reports, charts and the drawing of them. It knows no result: results build these."""

from .chart import Chart, Layer
from .drawing import draw
from .text import listing, report

__all__ = ["Chart", "Layer", "draw", "listing", "report"]
