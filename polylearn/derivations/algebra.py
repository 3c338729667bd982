"""Exact arithmetic: reading floats as rationals, calculus on matrices, and testing for zero."""

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

import sympy as sp

from polylearn.arrays import whole_number
from polylearn.errors import PolylearnError

Expr: TypeAlias = Any
"""A SymPy scalar or matrix."""

Matrix = sp.ImmutableMatrix
x, y, z = sp.symbols("x y z")


def position(dim: int) -> Expr:
    """The column (x, y) or (x, y, z)."""
    if whole_number(dim, "dim") not in (2, 3):
        raise PolylearnError(f"dim must be 2 or 3, not {dim}.")
    return Matrix([x, y, z][:dim])


def rational(value: Expr) -> Expr:
    """Read a float as the short decimal or fraction that was typed. SymPy values pass through.

    Examples
    --------
    >>> rational(0.1), rational(1 / 3), rational(0.1 + 0.2)
    (1/10, 1/3, 3/10)
    """
    if isinstance(value, sp.Expr) and not value.is_Float:
        return value
    if not isinstance(value, Real) or not math.isfinite(value):
        raise PolylearnError(f"expected a finite number or a SymPy symbol, not {value!r:.60}.")
    number = float(value)
    for short in (Fraction(f"{number:.12g}"), Fraction(number).limit_denominator(10_000)):
        if abs(float(short) - number) <= 2 * math.ulp(number):
            return sp.Rational(short)
    return sp.Rational(Fraction(repr(number)))


def vector(name: str, dim: int) -> Expr:
    """A column of general symbols, such as (c_x, c_y)."""
    return Matrix([sp.Symbol(f"{name}_{axis}") for axis in position(dim)])


def symmetric(name: str, dim: int) -> Expr:
    """A symmetric matrix of general symbols, such as M_xx, M_xy, M_yy."""
    return Matrix(dim, dim, lambda i, j: sp.Symbol(f"{name}_{'xyz'[min(i, j)]}{'xyz'[max(i, j)]}"))


def general(name: str, rows: int, columns: int) -> Expr:
    """A matrix of general symbols."""
    return Matrix(rows, columns, lambda i, j: sp.Symbol(f"{name}_{i}{j}"))


def identity(size: int) -> Expr:
    """The identity matrix."""
    return Matrix(sp.eye(size))


def entries(value: Expr) -> list[Expr]:
    """The entries of a matrix, or a scalar alone."""
    return list(value) if value.is_Matrix else [value]


def total(values: Iterable[Expr]) -> Expr:
    """The sum of scalars, or of matrices."""
    terms = [sp.S(value) for value in values]
    sums = [sp.Add(*column) for column in zip(*map(entries, terms), strict=True)]
    return Matrix(*terms[0].shape, sums) if terms[0].is_Matrix else sums[0]


def at(value: Expr, point: Expr) -> Expr:
    """A field's value at a point."""
    return value.xreplace(dict(zip(position(len(point)), point, strict=True)))


def gradient(field: Expr, dim: int) -> Expr:
    """The gradient of a scalar as a column; of a column, one row for each component."""
    rows = Matrix([[entry.diff(axis) for axis in position(dim)] for entry in entries(field)])
    return rows if field.is_Matrix else rows.T


def divergence(field: Expr, dim: int) -> Expr:
    """The divergence of a column, or of each row of a square matrix."""
    if field.cols == 1:
        return total(entry.diff(axis) for entry, axis in zip(field, position(dim), strict=True))
    return Matrix([divergence(field[i, :].T, dim) for i in range(field.rows)])


def determinant(matrix: Expr) -> Expr:
    """The determinant by cofactors, left unexpanded: SymPy's own would stop to simplify."""
    if matrix.rows == 1:
        return matrix[0, 0]
    return total(matrix[0, j] * _cofactor(matrix, 0, j) for j in range(matrix.cols))


def inverse(matrix: Expr) -> Expr:
    """The inverse by Cramer's rule, left unexpanded."""
    scale = 1 / determinant(matrix)
    return Matrix(*matrix.shape, lambda i, j: _cofactor(matrix, j, i) * scale)


def _cofactor(matrix: Expr, i: int, j: int) -> Expr:
    return (-1) ** (i + j) * determinant(matrix.minor_submatrix(i, j))


class Fractions:
    """Puts expressions over a common denominator in one of SymPy's polynomial rings.

    Whatever is not a sum, product or power (a symbol, a function value, a square root) becomes a
    variable of the ring. No common factors are sought, so this is far quicker than `simplify`.
    """

    def __init__(self, expressions: Iterable[Expr]) -> None:
        variables: dict[Expr, None] = {}
        seen, pending = set(), list(expressions)
        while pending:
            part = pending.pop()
            if part in seen or part.is_Rational:
                continue
            seen.add(part)
            if part.is_Add or part.is_Mul:
                pending += part.args
            elif part.is_Pow and part.exp.is_Integer:
                pending.append(part.base)
            else:
                variables[_root(part)[0]] = None
        self.variables = list(variables)
        self.ring, *generators = sp.ring([sp.Symbol(f"t{k}") for k in range(len(variables))], sp.QQ)
        self._known = {v: (g, Counter[Any]()) for v, g in zip(variables, generators, strict=True)}

    def numerator(self, expression: Expr) -> Any:
        """The expanded numerator, as an element of the ring."""
        return self._fraction(expression)[0]

    def polynomial(self, expression: Expr) -> Any:
        """An expression that has no denominator, as an element of the ring."""
        top, bottom = self._fraction(expression)
        if any(factor != 1 for factor in bottom):
            raise PolylearnError(f"{expression} is not a polynomial.")
        return top

    def expression(self, polynomial: Any) -> Expr:
        """Turn an element of the ring back into an expression."""
        return sp.polys.polyutils.expr_from_dict(polynomial.as_expr_dict(), *self.variables)

    def _fraction(self, part: Expr) -> tuple[Any, Counter[Any]]:
        """The numerator, and the factors of the denominator with their powers."""
        if part not in self._known:
            self._known[part] = self._convert(part)
        return self._known[part]

    def _convert(self, part: Expr) -> tuple[Any, Counter[Any]]:
        below: Counter[Any] = Counter()
        if part.is_Rational:
            return self.ring(sp.QQ(part.p, part.q)), below
        if part.is_Mul:
            factors = [self._fraction(factor) for factor in part.args]
            return math.prod(top for top, _ in factors), sum((b for _, b in factors), below)
        if part.is_Add:
            terms = [self._fraction(term) for term in part.args]
            for _, bottom in terms:
                below |= bottom
            return self.ring.add(*(self._times(top, below - b) for top, b in terms)), below
        base, power = (part.base, int(part.exp)) if part.exp.is_Integer else _root(part)
        top, bottom = self._fraction(base)
        if power < 0:
            if not top:
                raise ZeroDivisionError(f"{base} is zero")
            top, bottom = self._times(self.ring(1 / top.LC), bottom), Counter([top.monic()])
        return top ** abs(power), Counter({f: k * abs(power) for f, k in bottom.items()})

    @staticmethod
    def _times(polynomial: Any, factors: Counter[Any]) -> Any:
        return math.prod((factor**power for factor, power in factors.items()), start=polynomial)


def _root(part: Expr) -> tuple[Expr, int]:
    """Write a**(p/q) as the p-th power of a root."""
    if part.is_Pow and part.exp.is_Rational:
        return sp.Pow(part.base, sp.Rational(1, part.exp.q)), part.exp.p
    return part, 1


def numerators(value: Expr) -> list[Expr]:
    """The expanded numerator of each entry. It is 0 only if the entry is identically zero."""
    fractions = Fractions(entries(value))
    tops = [fractions.expression(fractions.numerator(entry)) for entry in entries(value)]
    # The ring does not know that a root squared is its radicand; expanding applies that.
    if all(variable.is_Symbol for variable in fractions.variables):
        return tops
    return [sp.expand(top) for top in tops]
