import numpy as np
import pytest
import sympy

from polylearn import fields

X, Y = sympy.symbols("x y")
POINTS = np.array([[0.3, 0.7], [1.1, 0.2]])


@pytest.mark.parametrize(
    "expression",
    [
        X**3 * Y - 2 / (X + Y),
        sympy.sqrt(X) * sympy.exp(X * Y) + sympy.log(Y),
        sympy.sin(X * Y) * sympy.cos(X) / sympy.tan(Y),
        sympy.sinh(X) * sympy.cosh(Y) + sympy.tanh(X * Y),
        sympy.atan2(Y, -X) + sympy.atan(X * Y),
        X**Y + 2**X,
    ],
    ids=str,
)
def test_derivatives_of_a_function_are_exact(expression):
    function = sympy.lambdify((X, Y), expression, "numpy")
    _, gradient, hessian = fields.derivatives(function, POINTS, (), "f", order=2, size=1)
    exact = sympy.derive_by_array(expression, (X, Y))
    for k, point in enumerate(POINTS):
        for found, formula in [(gradient, exact), (hessian, sympy.derive_by_array(exact, (X, Y)))]:
            value = np.array(formula.subs({X: point[0], Y: point[1]}).tolist(), dtype=float)
            assert found[k] == pytest.approx(value, rel=1e-13, abs=1e-13)


def test_a_function_that_jets_cannot_follow_is_differenced():
    def ramp(x, y):
        return np.where(x > 0.5, x**2, y)

    gradient = fields.derivatives(ramp, POINTS, (), "f", order=1, size=1)[1]
    assert gradient == pytest.approx(np.array([[0, 1], [2.2, 0]]), abs=1e-11)
