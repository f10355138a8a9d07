"""Names for annotations. They are imported only by type checkers, so NumPy loads on first use."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

Number: TypeAlias = int | Fraction | float | complex | np.number[Any]
Numbers: TypeAlias = Iterable[Number]
# A known series: its coefficients, or a function of the index.
Known: TypeAlias = Numbers | Callable[[int], Number]
