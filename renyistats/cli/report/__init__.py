"""One self-contained page about a file, for a reader who is no statistician."""

from .page import page

__all__ = ["page"]
