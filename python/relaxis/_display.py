"""The first terms of a series, as text and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

Scalar: TypeAlias = int | Fraction | float | complex
Coefficient: TypeAlias = Scalar | list[Scalar]


def polynomial(coefficients: Sequence[Coefficient], *, latex: bool) -> str:
    """Write the coefficients as a sum of powers of x, with the order of what is left out."""
    text = _sum(coefficients, "x", latex) + f" + O({_power('x', len(coefficients), latex)})"
    return _without_plus(text)


def _without_plus(text: str) -> str:
    return ("-" if text.startswith(" - ") else "") + text[3:]


def _sum(coefficients: Sequence[Coefficient], letter: str, latex: bool) -> str:
    """Write each term after its sign."""
    text = ""
    for exponent, value in enumerate(coefficients):
        if isinstance(value, list):
            size = _sum(value, "y", latex)
            if sum(entry != 0 for entry in value) > 1:
                size = f" + ({_without_plus(size)})"
        elif value != 0:
            negative = not isinstance(value, complex) and value < 0
            size = (" - " if negative else " + ") + _number(-value if negative else value, latex)
        else:
            size = ""
        if size and exponent > 0:
            is_one = value in (1, [1]) or (value in (-1, [-1]) and size.startswith(" - "))
            size = size[:3] if is_one else size + (" " if latex else "*")
            size += _power(letter, exponent, latex)
        text += size
    return text


def _power(letter: str, exponent: int, latex: bool) -> str:
    if exponent == 1:
        return letter
    return f"{letter}^{{{exponent}}}" if latex else f"{letter}^{exponent}"


def _number(value: Scalar, latex: bool) -> str:
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Fraction):
        return rf"\frac{{{value.numerator}}}{{{value.denominator}}}" if latex else str(value)
    text = f"({value:.6g})" if isinstance(value, complex) else f"{value:.6g}"
    if latex:
        text = re.sub(r"e([-+]\d+)", lambda power: rf" \cdot 10^{{{int(power[1])}}}", text)
        text = text.replace("inf", r"\infty ").replace("nan", r"\mathrm{NaN}").replace("j", "i")
    return text
