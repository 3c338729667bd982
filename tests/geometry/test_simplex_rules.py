from itertools import product
from math import factorial, prod

import pytest

from polylearn.geometry import simplex_rule


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("degree", range(1, 10))
def test_every_monomial_up_to_the_degree_is_exact(dim, degree):
    rule = simplex_rule(dim, degree)
    assert rule.barycentric.min() > 0
    for powers in product(range(degree + 1), repeat=dim):
        if sum(powers) <= degree:
            exact = factorial(dim) * prod(map(factorial, powers)) / factorial(dim + sum(powers))
            found = rule.weights @ (rule.barycentric[:, 1:] ** powers).prod(axis=1)
            assert found == pytest.approx(exact, rel=1e-13, abs=0)
