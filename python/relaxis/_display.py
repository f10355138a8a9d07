"""The first terms of a series, as text and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

Coefficient: TypeAlias = int | Fraction | float | complex


def polynomial(coefficients: Sequence[Coefficient], *, latex: bool) -> str:
    """Write the coefficients as a sum of powers of x, with the order of what is left out."""
    text = ""
    for exponent, value in enumerate(coefficients):
        if value != 0:
            negative = not isinstance(value, complex) and value < 0
            text += " - " if negative else " + "
            text += _term(-value if negative else value, exponent, latex)
    text += f" + O({_power(len(coefficients), latex)})"
    return ("-" if text.startswith(" - ") else "") + text[3:]


def _term(value: Coefficient, exponent: int, latex: bool) -> str:
    if exponent == 0:
        return _number(value, latex)
    if value == 1:
        return _power(exponent, latex)
    return _number(value, latex) + (" " if latex else "*") + _power(exponent, latex)


def _power(exponent: int, latex: bool) -> str:
    if exponent == 1:
        return "x"
    return f"x^{{{exponent}}}" if latex else f"x^{exponent}"


def _number(value: Coefficient, latex: bool) -> str:
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Fraction):
        return rf"\frac{{{value.numerator}}}{{{value.denominator}}}" if latex else str(value)
    text = f"({value:.6g})" if isinstance(value, complex) else f"{value:.6g}"
    if latex:
        text = re.sub(r"e([-+]\d+)", lambda power: rf" \cdot 10^{{{int(power[1])}}}", text)
        text = text.replace("inf", r"\infty ").replace("nan", r"\mathrm{NaN}").replace("j", "i")
    return text
