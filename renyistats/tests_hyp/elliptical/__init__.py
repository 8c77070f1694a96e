"""Tests of the Student, Pearson II and normal laws."""
