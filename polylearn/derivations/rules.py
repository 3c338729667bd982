"""LS3n and LS1: two ways to find the one integral that linear smoothing leaves open."""

import sympy as sp

from polylearn.derivations import linear
from polylearn.derivations.algebra import Matrix, symmetric, vector
from polylearn.derivations.derivation import Derivation, Step
from polylearn.derivations.element import element_step, taylor_integral
from polylearn.derivations.formulas import define, equal, nonzero
from polylearn.derivations.geometry import bases, invertibility, written_out
from polylearn.derivations.simplex import Simplex
from polylearn.derivations.smoothing import divergence_theorem, facet_rule, patch_test
from polylearn.derivations.terms import function, grad, named, shown, value_at


def ls3n_derivation(dim: int = 2) -> Derivation:
    """Derive linear smoothing with three points a triangle, or four a tetrahedron."""
    cell = Simplex.general(dim)
    steps = [
        divergence_theorem(cell),
        facet_rule(cell),
        linear.the_system(cell),
        _interior_rule(cell),
        _values_at_points(cell),
        linear.centred_form(dim),
        linear.own_coordinates(dim),
        linear.reproduction(cell),
        _stiffness_at_points(cell),
        _only_the_integral_differs(cell),
        patch_test(dim),
    ]
    return Derivation(f"LS3n, linear smoothing with {dim + 1} points a subcell, in {dim}D", steps)


def ls1_derivation(dim: int = 2) -> Derivation:
    """Derive the one-point rule, from the divergence theorem to a whole element matrix."""
    cell = Simplex.general(dim)
    steps = [
        divergence_theorem(cell),
        facet_rule(cell),
        _one_point_is_singular(cell),
        linear.the_system(cell),
        invertibility(cell),
        _taylor_rule(cell),
        linear.centred_form(dim),
        linear.own_coordinates(dim),
        linear.reproduction(cell),
        linear.expanded_stiffness(cell),
        _body_force(cell),
        _only_the_integral_differs(cell),
        patch_test(dim),
        element_step(dim),
    ]
    return Derivation(f"LS1, linear smoothing with one point a subcell, in {dim}D", steps)


def _interior_rule(cell: Simplex) -> Step:
    quadratic, cubic = cell.field("p_2", 2), cell.field("p_3", 3)
    points = (
        "the three points $(2/3, 1/6, 1/6)$"
        if cell.dim == 2
        else "the four points $(1 − 3a, a, a, a)$ with $a = (5 − 5^{1/2})/20$"
    )
    return Step(
        "The interior rule",
        f"LS3n finds $Φ$, and its loads, from {points}, of weights $w_k = A/{cell.dim + 1}$. The "
        "rule is exact for every quadratic $p_2$, but not for every cubic $p_3$.",
        [
            define("Φ", cell.interior_sum(function("φ", cell.dim)))[1],
            equal(cell.interior_sum(quadratic), cell.integral(quadratic)),
            nonzero(cell.interior_sum(cubic) - cell.integral(cubic)),
        ],
    )


def _values_at_points(cell: Simplex) -> Step:
    q, field = bases(cell)[0], linear.LinearField(cell)
    d = named("d", Matrix.vstack(field.g.value.T, field.S.value.T))
    return Step(
        "The unknowns as values at the points",
        f"LS3n is usually stated with the values of $γ$ at its {cell.dim + 1} points as unknowns. "
        "They determine one linear field, and $q γᵀ$ is then quadratic, so the rule turns the left "
        "side into the same $W d$.",
        [equal(cell.interior_sum(q * field.gamma.T), named("W", written_out(cell).value) * d)],
    )


def _stiffness_at_points(cell: Simplex) -> Step:
    return Step(
        "The stiffness",
        "The strain matrix $B(γ)$ is linear in $x$, so the points integrate the block that couples "
        "vertices $I$ and $J$ exactly. It is the expanded stiffness of LS1, in which $S e_k$ is a "
        "column of the slope.",
        [equal(cell.interior_sum(linear.stiffness_integrand(cell)), linear.expanded_block(cell))],
    )


def _one_point_is_singular(cell: Simplex) -> Step:
    q, p = bases(cell)
    W, define_W = define("W_1", cell.A * value_at(q, cell.c) * value_at(p, cell.c).T)
    d = shown(Matrix([0, *vector("s", cell.dim)]))
    return Step(
        "One point alone is singular",
        "Seek a linear field in the basis $p = (1, x − c)$, test it against $q = (1, x)$, and "
        f"integrate with the centroid alone. The {cell.dim + 1} equations see only the value at "
        "$c$: any slope $s$ is sent to zero. The cure is to expand about $c$, and to integrate the "
        "expansion exactly with the subcell's moments.",
        [define_W, equal(W * d, 0)],
    )


def _taylor_rule(cell: Simplex) -> Step:
    phi = function("φ", cell.dim)
    quadratic, cubic = cell.field("p_2", 2), cell.field("p_3", 3)
    return Step(
        "The Taylor rule and its degree",
        "Expand $φ$ to second order about $c$, and integrate. The linear term vanishes, and the "
        "quadratic one gives $M$. This is the paper's Fg. With one point, it is exact for every "
        "quadratic $p_2$, but not for every cubic $p_3$.",
        [
            define("Φ", taylor_integral(phi, cell))[1],
            equal(taylor_integral(quadratic, cell), cell.integral(quadratic)),
            nonzero(taylor_integral(cubic, cell) - cell.integral(cubic)),
        ],
    )


def _body_force(cell: Simplex) -> Step:
    dim, phi, b = cell.dim, cell.field("φ", 2), cell.field("b", 1, "b")
    first = cell.field("p_1", 1)
    integral, force = named("Φ", taylor_integral(phi, cell).value), value_at(b, cell.c)
    missed = grad(first, dim).T * cell.M * grad(b, dim)
    return Step(
        "The expanded body force",
        "The load takes each component $b$ of the force at the centroid, times the same $Φ$. That "
        "is exact for a constant force and a quadratic $φ$. A varying force leaves an error of "
        "second order in the subcell's size, even against a linear $p_1$.",
        [
            equal(cell.integral(phi * force), integral * force),
            equal(cell.integral(first * b) - cell.A * value_at(first, cell.c) * force, missed),
        ],
    )


def _only_the_integral_differs(cell: Simplex) -> Step:
    dim = cell.dim
    phi, q = function("φ", dim), bases(cell)[0]
    one, three = (named(f"Φ_{k}", sp.Symbol(f"Phi_{k}")) for k in (1, 3))
    f_1, f_3 = (
        named(f"f_{k}", linear.right_side(cell, phi, integral).value)
        for k, integral in ((1, one), (3, three))
    )
    moments = linear.Moments(dim, symmetric("M", dim))
    S_1, S_3 = (
        named(f"S_{k}", moments.centred()[1].value.xreplace({linear.Phi.value: integral.value}))
        for k, integral in ((1, one), (3, three))
    )
    quadratic = cell.field("p_2", 2)
    return Step(
        "LS3n and LS1 differ only in one integral",
        "Both solve $W d = f$ with the same boundary sums. LS1 takes $Φ_1$ from the Taylor rule, "
        "and LS3n takes $Φ_3$ from its points. So their means $g$ are equal, and their slopes "
        "differ by a multiple of $M⁻¹$. For a quadratic $p_2$ they coincide.",
        [
            equal(f_1 - f_3, (three - one) * grad(q, dim)),
            equal(S_1 - S_3, (three - one) * moments.terms()[1] ** -1),
            equal(taylor_integral(quadratic, cell), cell.interior_sum(quadratic)),
        ],
    )
