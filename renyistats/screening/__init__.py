"""Screening many pairs of columns for dependence."""

from .pairwise import pairwise_information

__all__ = ["pairwise_information"]
