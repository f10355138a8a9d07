"""Relaxed (online) convolution, and power series that are defined by themselves.

>>> import relaxis
>>> relaxis.solve("C = 1 + x*C^2", 8)
[1, 1, 2, 5, 14, 42, 132, 429]
"""

from . import poly
from ._integral import fractional, volterra
from ._native import VERSION as __version__
from ._native import AccuracyWarning, Error, Note, Relaxed, SemiRelaxed, set_threads
from ._series import Series, System
from ._solve import explain, solve

__all__ = [
    "AccuracyWarning",
    "Error",
    "Note",
    "Relaxed",
    "SemiRelaxed",
    "Series",
    "System",
    "__version__",
    "explain",
    "fractional",
    "poly",
    "set_threads",
    "solve",
    "volterra",
]
