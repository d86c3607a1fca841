"""Compare optimizers on equal terms, and take the tables and plots into a paper."""

from pvlib_lite.comparing.api import compare
from pvlib_lite.comparing.result import Comparison

__all__ = ["Comparison", "compare"]
