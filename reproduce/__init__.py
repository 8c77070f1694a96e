"""Recomputes the published figures, through the public interface alone."""
