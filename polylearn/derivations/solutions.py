"""Each exact solution is in equilibrium and meets its boundary conditions."""

import sympy as sp

from polylearn.derivations import exact
from polylearn.derivations.algebra import Expr, Matrix, at, position, x, y, z
from polylearn.derivations.derivation import Derivation, Step
from polylearn.derivations.exact import D, E, L, P, T, a, b, beta, n, nu
from polylearn.derivations.formulas import Formula, define, display, equal
from polylearn.derivations.terms import PREFIXED, Term, div, grad, laplacian, named, shown, written
from polylearn.derivations.voigt import lam, mu

INERTIA = sp.Symbol("I")
"""The second moment of the beam's section, which stands for D³/12 in what is shown."""


def patch_derivation(dim: int = 2) -> Derivation:
    """Derive the stress and the body force of the linear and the quadratic patch test."""
    plane = "strain" if len(position(dim)) == 2 else None
    constants = dict(zip((lam, mu), exact.lame(plane=plane), strict=True))
    linear, quadratic = exact.linear_patch(dim), exact.quadratic_patch(dim)
    sigma, curved = (named("σ", exact.stress(u, plane=plane)) for u in (linear, quadratic))
    strain = exact.strain(linear)
    constant = lam * strain.trace() * sp.eye(dim) + 2 * mu * strain
    dilation, spread = _navier_terms(quadratic)
    force = display("b", -((lam + mu) * dilation + mu * spread).expand(), constants)
    components = [display(f"u_{axis}", u) for axis, u in zip(position(dim), quadratic, strict=True)]
    steps = [
        Step(
            "The linear patch test",
            "A linear displacement has a constant stress, which is in equilibrium with no body "
            "force. Prescribed on the boundary of any body, it is therefore the solution inside.",
            [
                display("u", linear),
                equal(sigma, shown(constant, constants)),
                equal(div(sigma, dim), 0),
            ],
        ),
        Step(
            "The quadratic patch test",
            "A quadratic displacement has a linear stress, so a constant body force holds it. "
            "Navier's equation gives that force. The elements are linear, so this test measures "
            "a rate of convergence.",
            [*components, force, equal(div(curved, dim) + force.left, 0)],
        ),
    ]
    return Derivation(f"The fields of the patch tests in {dim}D", steps)


def _navier_terms(u: Expr) -> tuple[Expr, Expr]:
    """∇ div u and div ∇u."""
    field, dim = written("u", u), len(u)
    return grad(div(field, dim), dim).value, div(grad(field, dim), dim).value


def in_beam(formula: Expr) -> Term:
    """A formula that is shown with the symbol I."""
    return shown(formula, {INERTIA: D**3 / 12})


def cantilever_derivation() -> Derivation:
    """Check Timoshenko's cantilever: equilibrium, its sides, its load, and its tip deflection."""
    u = exact.cantilever()
    stress = exact.stress(u, plane="stress")
    steps = [_beam_equilibrium(u, stress), _beam_boundary(u, stress), _beam_results(u, stress)]
    return Derivation("The cantilever under end shear", steps)


def _beam_equilibrium(u: Expr, stress: Expr) -> Step:
    sigma = named("σ", stress)
    bending, shear = P * y * (L - x) / INERTIA, -P * (D**2 / 4 - y**2) / (2 * INERTIA)
    brackets = (u * E * D**3 / (2 * P)).applyfunc(sp.factor_terms)
    return Step(
        "Equilibrium",
        "The beam is $[0, L] × [−D/2, D/2]$, in plane stress, with $I = D³/12$. Its stress is "
        "that of beam theory: linear bending and parabolic shear. It needs no body force.",
        [
            Formula(named("u", u), ":=", in_beam(P / (6 * E * INERTIA)) * shown(brackets)),
            equal(sigma, in_beam(Matrix([[bending, shear], [shear, 0]]))),
            equal(div(sigma, 2), 0),
        ],
    )


def _beam_boundary(u: Expr, stress: Expr) -> Step:
    across = y, -D / 2, D / 2
    sides = Matrix.hstack(*(stress[:, 1].subs(y, side) for side in across[1:]))
    return Step(
        "The boundary conditions",
        "The top and the bottom are free. The right end carries a shear alone, which adds up "
        "to the downward load $P$. The left end is held at its middle but warps, so a "
        "computation must prescribe this $u$ there, and not zero.",
        [
            equal(written("σ(x, ±D/2) n", sides), 0),
            equal(written("σ_{xx}(L, y)", stress[0, 0].subs(x, L)), 0),
            equal(written("∫ σ_{xy}(L, y) dy", sp.integrate(stress[0, 1], across)), shown(-P)),
            equal(written("u(0, 0)", at(u, Matrix([0, 0]))), 0),
        ],
    )


def _beam_results(u: Expr, stress: Expr) -> Step:
    density = named("σ", stress).dot(written("ε", exact.strain(u))).value
    energy = sp.Poly(sp.cancel(density), x, y).integrate(x, y).as_expr() / 2
    energy = energy.subs({x: L, y: D / 2}) - energy.subs({x: L, y: -D / 2})
    return Step(
        "The tip deflection and the strain energy",
        "Each is the value of beam theory, and a term from shear that fades as the beam "
        "becomes slender.",
        [
            equal(
                named("u_y(L, 0)", at(u[1], Matrix([L, 0]))),
                -in_beam(P * L**3 / (3 * E * INERTIA))
                - in_beam((4 + 5 * nu) * P * D**2 * L / (24 * E * INERTIA)),
            ),
            equal(
                named("½ ∫ σ : ε dV", energy),
                in_beam(P**2 * L**3 / (6 * E * INERTIA))
                + in_beam(P**2 * D**2 * L * (1 + nu) / (10 * E * INERTIA)),
            ),
        ],
    )


K = sp.Symbol("k")
WAVE_NUMBER = {K: (2 * n - 1) * sp.pi / (2 * a)}
"""The wave number of term n of the torsion series, which is shown as k."""


def torsion_derivation() -> Derivation:
    """Check Saint-Venant's torsion of a rectangular bar, term by term of its series."""
    term = named("ψ_n", exact.torsion_term())
    steps = [_warping(), _harmonic_terms(term), _free_across_x(term), _free_across_y(term)]
    return Derivation("The torsion of a rectangular bar", steps)


def _harmonic_terms(term: Term) -> Step:
    written_out = 4 * (-1) ** n * sp.sin(K * x) * sp.sinh(K * y) / (a * K**3 * sp.cosh(K * b))
    return Step(
        "Each term is in equilibrium",
        "The warping is $ψ = x y + Σ_n ψ_n$, for $n = 1, 2, …$. Both $x y$ and every term are "
        "harmonic, so the series is in equilibrium wherever it is cut.",
        [
            display("k", WAVE_NUMBER[K]),
            equal(term, shown(written_out, WAVE_NUMBER)),
            equal(laplacian(written("(x y)", x * y)), 0),
            equal(laplacian(term), 0),
        ],
    )


def _slopes_at_sides(term: Term, axis: Expr, end: Expr) -> Expr:
    return Matrix([term.value.diff(axis).subs(axis, side) for side in (-end, end)])


def _free_across_x(term: Term) -> Step:
    return Step(
        "The sides $x = ±a$ are free",
        "There the traction is $μ β (∂_x ψ − y)$. The part $x y$ cancels the $y$, and no term "
        "adds anything, because $cos(k a) = 0$.",
        [equal(written("∂_x ψ_n(±a, y)", _waves(_slopes_at_sides(term, x, a))), 0)],
    )


def _free_across_y(term: Term) -> Step:
    mode = sp.sin(WAVE_NUMBER[K] * x)
    primitive = sp.integrate(2 * x * sp.sin(K * x), x, conds="none").xreplace(WAVE_NUMBER)
    coefficient = (primitive.subs(x, a) - primitive.subs(x, -a)) / a
    c_n, define_c = define("c_n", written("(1/a) ∫_{−a}^a 2 x sin(k x) dx", _waves(coefficient)))
    return Step(
        "The sides $y = ±b$ are free",
        "There the traction is $μ β (2 x + Σ_n ∂_y ψ_n)$. Each term cancels one term of the "
        "Fourier series $2 x = Σ_n c_n sin(k x)$. That series converges by Fourier's theorem, "
        "so the whole sum leaves these sides free, and a cut sum leaves its tail.",
        [
            define_c,
            equal(c_n, shown(-4 * (-1) ** n / (a * K**2), WAVE_NUMBER)),
            equal(
                written("∂_y ψ_n(x, ±b)", _slopes_at_sides(term, y, b)),
                -(c_n * written("sin(k x)", Matrix([mode, mode]))),
            ),
        ],
    )


def _waves(value: Expr) -> Expr:
    """Multiply out the arguments of sines and cosines, so that SymPy sees the multiples of π."""
    return value.replace(
        lambda part: isinstance(part, sp.sin | sp.cos), lambda f: f.func(f.args[0].expand())
    )


def _warping() -> Step:
    psi = sp.Function("psi")(x, y)
    u = beta * Matrix([-y * z, x * z, psi])
    symbols = sp.symbols("psi psi_x psi_y")
    where = dict(zip(symbols, (psi, psi.diff(x), psi.diff(y)), strict=True))
    shears = [symbols[1] - y, symbols[2] + x]
    pattern = Matrix([[0, 0, shears[0]], [0, 0, shears[1]], [*shears, 0]])
    sigma = named("σ", exact.stress(u))
    scale = named("μ", exact.lame()[1]) * shown(beta)
    along = written("e_z", Matrix([0, 0, 1]))
    return Step(
        "Twist and warping",
        "The bar has the section $[−a, a] × [−b, b]$. Each section turns by $β z$, and warps by "
        "$β ψ(x, y)$, whose derivatives are $ψ_x$ and $ψ_y$. Only two shear stresses arise, and "
        "equilibrium asks that $ψ$ be harmonic.",
        [
            display("u", u.xreplace({psi: symbols[0]}), where),
            equal(sigma, scale * shown(pattern, where)),
            equal(div(sigma, 3), scale * laplacian(written("ψ", psi)) * along),
        ],
    )


def kirsch_derivation() -> Derivation:
    """Check Kirsch's plate with a hole: equilibrium, the free hole, and the concentration of 3."""
    u = exact.kirsch()
    stress = exact.stress(u, plane="stress")
    sigma, thick = named("σ", stress), exact.stress(exact.kirsch(plane="strain"), plane="strain")
    steps = [
        Step(
            "Equilibrium",
            "An infinite plate with a hole of radius $a$ is pulled along $x$ by the stress $T$. In "
            "polar coordinates $r$ and $θ$, its displacement is the following, with "
            "$κ = (3 − ν)/(1 + ν)$ in plane stress and $κ = 3 − 4 ν$ in plane strain. The stress "
            "is the same in both, and needs no body force.",
            [
                *map(equal, (named("u_x", u[0]), named("u_y", u[1])), _kirsch_displacement()),
                equal(
                    written('σ "in plane stress"', stress), written('σ "in plane strain"', thick)
                ),
                equal(div(sigma, 2), 0),
            ],
        ),
        _polar_stress(stress),
        _kirsch_boundary(u, stress),
    ]
    return Derivation("The plate with a hole", steps)


_R, _THETA = sp.symbols("r theta")


def _polar(formula: Expr, constants: dict[Expr, Expr] | None = None) -> Term:
    """A formula that is shown in r and θ, and checked in x and y."""
    r = sp.sqrt(x**2 + y**2)
    where = {_R: r} | (constants or {})
    for k in (1, 2, 3):
        power = sp.expand((x + sp.I * y) ** k)
        where[sp.cos(k * _THETA)] = power.coeff(sp.I, 0) / r**k
        where[sp.sin(k * _THETA)] = power.coeff(sp.I, 1) / r**k
    return shown(formula, where)


def _kirsch_displacement() -> list[Term]:
    kappa = sp.Symbol("kappa")
    rows = [
        (kappa + shift) * _R / a * f(_THETA)
        + 2 * a / _R * ((1 + sign * kappa) * f(_THETA) + f(3 * _THETA))
        - 2 * a**3 / _R**3 * f(3 * _THETA)
        for f, shift, sign in ((sp.cos, 1, 1), (sp.sin, -3, -1))
    ]
    scale = shown(T * a / (8 * mu), {mu: exact.lame()[1]})
    return [scale * _polar(row, {kappa: (3 - nu) / (1 + nu)}) for row in rows]


def _polar_stress(stress: Expr) -> Step:
    out, around, r2 = Matrix([x, y]), Matrix([-y, x]), x**2 + y**2
    rho = sp.Symbol("rho")
    cos, sin = sp.cos(2 * _THETA), sp.sin(2 * _THETA)
    components = {
        "σ_{rr}": (out, out, 1 - rho + (1 - 4 * rho + 3 * rho**2) * cos),
        "σ_{θθ}": (around, around, 1 + rho - (1 + 3 * rho**2) * cos),
        "σ_{rθ}": (out, around, (3 * rho**2 - 2 * rho - 1) * sin),
    }
    return Step(
        "The stress in polar components",
        "With $ρ = a²/r²$, the stress depends on no elastic constant. The disturbance of the hole "
        "fades like $ρ$.",
        [
            equal(named(name, p.dot(stress * q) / r2), shown(T / 2) * _polar(f, {rho: a**2 / r2}))
            for name, (p, q, f) in components.items()
        ],
    )


def _kirsch_boundary(u: Expr, stress: Expr) -> Step:
    t = sp.Symbol("t")
    rim = Matrix([1 - t**2, 2 * t]) / (1 + t**2)  # the unit circle, with no root and no angle
    axes = [at(u[0], Matrix([0, y])), at(u[1], Matrix([x, 0]))]
    shears = Matrix([stress[0, 1].subs(x, 0), stress[0, 1].subs(y, 0)])
    return Step(
        "The boundary conditions",
        "The hole is free, and far away only the tension is left. The axes are lines of symmetry, "
        "so a quarter of the plate can stand on rollers. At the top of the hole the stress is "
        "three times the tension.",
        [
            equal(written('σ n "on the hole"', at(stress, a * rim) * rim, binding=PREFIXED), 0),
            equal(written('σ "far away"', stress.subs(a, 0)), shown(Matrix([[T, 0], [0, 0]]))),
            equal(written("u_x(0, y)", axes[0]), 0),
            equal(written("u_y(x, 0)", axes[1]), 0),
            equal(written('σ_{xy} "on the axes"', shears), 0),
            equal(written("σ_{xx}(0, a)", at(stress[0, 0], Matrix([0, a]))), shown(3 * T)),
        ],
    )
