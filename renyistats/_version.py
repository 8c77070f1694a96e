"""The release. The C header, the R package and CITATION.cff carry the same number."""

__version__ = "0.1.0"
