"""Tests that rearrange the rows: of independence, and of two samples."""
