"""The paper's convergence figures, and the studies that go beyond them."""

from itertools import zip_longest

import numpy as np
from numpy.typing import ArrayLike

from polylearn.display import Panels, Picture, convergence_scene
from polylearn.mesh import tilings
from polylearn.studies import catalogue
from polylearn.studies.paper import printed
from polylearn.studies.paper.section import Check, Runner, Section, Table
from polylearn.studies.results import NORMS, Convergence, slope

LINEAR_RULES = "LS3n", "LS1"


def doubling(first: int, count: int) -> list[int]:
    """Numbers of cells, each twice the last."""
    return [first * 2**k for k in range(count)]


def quadratic_patches(runner: Runner) -> Section:
    """The two figures of the quadratic patch test."""
    flat = runner.study(catalogue.quadratic_patch(2), runner.sizes(doubling(10, 10), quick=7))
    solid = runner.study(catalogue.quadratic_patch(3), runner.sizes(doubling(25, 7), quick=4))
    return _compared(
        "The quadratic patch test",
        "A quadratic displacement is prescribed on the boundary, with the body force that it needs.",
        {
            "quadratic-2d": (flat, printed.QUADRATIC_2D),
            "quadratic-3d": (solid, printed.QUADRATIC_3D),
        },
        [
            "Compare slopes, not heights. The paper gives neither the material nor the meshes of "
            "this test, and its h is not the h used here. Its H1 errors in 2D exceed 1 on coarse "
            "meshes, which suggests another normalisation.",
            "Two misprints in 3D are corrected: 0.2x + 0.2x in u is read as 0.2x + 0.2y, and the "
            "term 0.1 C(1,3) of the body force has a minus sign.",
        ],
    )


def cantilevers(runner: Runner) -> Section:
    """The figure of the beam, at the size that fits it and at the size in the text."""
    sizes = runner.sizes(doubling(10, 7), quick=7)
    deep, slender = (runner.study(catalogue.cantilever(*size), sizes) for size in ((8, 4), (10, 2)))
    quoted = np.array(printed.CANTILEVER[1]["L2"]["LS3n"])
    ratio, other = (study.column("L2", "LS3n") / quoted for study in (deep, slender))
    best = min(slender.rules, key=lambda rule: slender.column("L2", rule)[-1])
    section = _compared(
        "The cantilever",
        "A beam under a parabolic end shear, in plane stress, on 10 to 640 polygons.",
        {"cantilever-8x4": (deep, printed.CANTILEVER), "cantilever-10x2": (slender, None)},
        [
            "The paper's text gives a beam of 10 × 2, but its figure fits one of 8 × 4. The L2 "
            f"errors of LS3n are {_span(ratio)} times the plotted ones on 8 × 4, and "
            f"{_span(other)} times on 10 × 2.",
            "The printed displacement has 9L − 3x, which is not in equilibrium; 6L − 3x is used.",
            "In the paper, LS1 has a smaller L2 error than LS3n and a larger H1 error. The two "
            "rules differ only in their estimate of ∫φ, and here LS1's errors are "
            f"{_span(np.hstack([deep.column(n, 'LS1') / deep.column(n, 'LS3n') for n in NORMS]))} "
            "times LS3n's. The cause of the paper's gap is not known.",
            f"The paper leaves CS out of this figure. On the finest 10 × 2 mesh, {best} has the "
            "smallest L2 error. Linear elements are too stiff in bending, and CS, which drops the "
            "linear part of the strain in each subcell, is the softest of the three.",
        ],
    )
    factor = float(np.maximum(ratio, 1 / ratio).max())
    section.checks.append(Check("Cantilever 8 × 4, LS3n: L2, factor from the paper's", factor, 1.5))
    section.pictures.insert(0, catalogue.cantilever(8, 4).scene())
    return section


def torsion(runner: Runner) -> Section:
    """The figure of the twisted bar."""
    bar = catalogue.torsion()
    study = runner.study(bar, runner.sizes(doubling(50, 6), quick=3))
    ours = study.column("L2", "LS1")
    ratio = np.array(printed.TORSION[1]["L2"]["LS1"][: len(ours)]) / ours
    section = _compared(
        "Torsion",
        "A square bar, with Saint-Venant's displacement prescribed at both ends, and free sides.",
        {"torsion": (study, printed.TORSION)},
        [
            f"At nearly the same h, the paper's L2 errors for LS1 are {_span(ratio)} times these. "
            "The cause was not found: the paper gives neither its meshes nor its norms in full.",
            "The printed series divides by cosh(…y/2a), which is not in equilibrium; cosh(…b/2a) "
            "is used.",
        ],
    )
    section.pictures.insert(0, bar.scene(mesh=50))
    return section


def l_block(runner: Runner) -> Section:
    """The figure of the block's strain energy."""
    block = catalogue.l_block()
    study = runner.study(block, runner.sizes(doubling(40, 6), quick=4))
    unknowns, quoted = printed.BLOCK
    limit, ends = block.reference["energy"], [unknowns[0], unknowns[-1]]
    curves: dict[str, tuple[ArrayLike, ArrayLike]] = {
        rule: (study.column("unknowns", rule), study.column("energy", rule)) for rule in study.rules
    }
    curves |= {f"{rule} (paper)": (unknowns, values) for rule, values in quoted["energy"].items()}
    curves["converged"] = ends, [limit] * 2
    curves["paper's reference"] = ends, [printed.BLOCK_REFERENCE] * 2
    dashed = [name for name in curves if name not in study.rules]
    checks = []
    for rule in study.rules:
        energy, count = study.column("energy", rule), study.column("unknowns", rule)
        rise = np.diff(np.append(energy, limit)).min()
        checks.append(
            Check(f"Block, {rule}: least rise towards {limit:,}, %", rise / limit * 100, 0, True)
        )
        if not runner.quick:
            reached = energy[count <= 12_000][-1]
            checks.append(
                Check(f"Block, {rule}: energy by 12,000 unknowns", reached, 380_000, True)
            )
    return Section(
        "The L-shaped block",
        "A quarter of a block with a square hole, in tension, on two layers of prisms.",
        notes=[
            "The geometry is inferred from the paper's numbers: [0, 100]² less [0, 50]², 25 thick, "
            "on rollers at x = 0, y = 0 and z = 0, with a unit traction on y = 100.",
            f"For that body, graded quadratic hexahedra converge to about {limit:,}. The paper's "
            f"reference, {printed.BLOCK_REFERENCE:,}, is {1 - printed.BLOCK_REFERENCE / limit:.1%} "
            "lower, so fine meshes pass it.",
            "The stress is singular at the inner corner. So the energy converges slowly, and "
            "depends on the few cells there: meshes with equal numbers of cells differ.",
        ],
        pictures=[
            block.scene(mesh=80),
            convergence_scene(
                curves, xlabel="unknowns", ylabel="strain energy", dashed=dashed, log=False
            ),
        ],
        tables={"Strain energy": _beside(study, printed.BLOCK, "unknowns")},
        checks=checks,
        studies={"l-block": study},
    )


def non_convex(runner: Runner) -> Section:
    """The rates on non-convex cells."""
    patch, beam = catalogue.quadratic_patch(2), catalogue.cantilever(8, 4)
    divisions = runner.sizes(doubling(2, 5), quick=4)
    studies = {}
    for tiling in (tilings.chevrons, tilings.l_shapes):
        for key, problem in (("quadratic", patch), ("cantilever", beam)):
            meshes = [
                tiling((2 * n, 2 * n if problem is patch else n), problem.bounds())
                for n in divisions
            ]
            study, kind = runner.study(problem, meshes), tiling.__name__.replace("l_s", "L s")
            named = Convergence(f"{study.name} on {kind}", study.runs, study.reference)
            studies[f"{key}-{tiling.__name__}"] = named, None
    section = _compared(
        "Beyond the paper: non-convex cells",
        "The paper's title promises star-convex cells, but its meshes are all convex. Wachspress "
        "coordinates do not exist on these cells; mean value coordinates take their place.",
        studies,
        [],
    )
    section.pictures.insert(0, Panels((tilings.chevrons(4).scene(), tilings.l_shapes(4).scene())))
    return section


def classics(runner: Runner) -> Section:
    """Kirsch's plate and Cook's membrane."""
    plate, cook = catalogue.plate_with_hole(), catalogue.cook()
    sizes = runner.sizes([100, 400, 1600, 6400], quick=3)
    kirsch, membrane = runner.study(plate, sizes), runner.study(cook, sizes)
    miss = max(kirsch.errors(rule)["stress concentration"][-1] for rule in kirsch.rules)
    return Section(
        "Beyond the paper: a plate with a hole, and Cook's membrane",
        "The stress at the top of the hole should reach 3 times the far tension. The middle of the "
        f"membrane's loaded side should rise by {cook.reference['tip deflection']}.",
        pictures=[
            Panels((plate.scene(), cook.scene()), columns=2),
            kirsch.scene("L2", "stress concentration"),
            membrane.scene("energy", "tip deflection"),
        ],
        tables={study.name: study.table() for study in (kirsch, membrane)},
        checks=[Check("Plate with a hole: stress concentration, % from 3", 100 * miss, 3)],
        studies={"plate-with-hole": kirsch, "cook": membrane},
    )


def _compared(
    title: str,
    text: str,
    studies: dict[str, tuple[Convergence, printed.Figure | None]],
    notes: list[str],
) -> Section:
    """Errors and rates, beside the paper's where it has some."""
    section = Section(title, text, notes)
    for key, (study, figure) in studies.items():
        section.studies[key] = study
        section.pictures.append(_chart(study, figure) if figure else study.scene())
        section.tables[f"{study.name}: errors"] = (
            _beside(study, figure, "h") if figure else study.table()
        )
        header, rows = study.rate_table()
        rows = [row[:3] for row in rows]
        for rule in LINEAR_RULES if figure else ():
            fits = (
                slope(*np.array(_curve(figure, norm, rule))[:, -study.fitted :]) for norm in NORMS
            )
            rows.append([f"{rule} (paper)", *(f"{rate:.2f}" for rate in fits)])
        section.tables[f"{study.name}: rates"] = header[:3], rows
        for norm, best in NORMS.items():
            least = np.min([study.rates()[rule][norm] for rule in LINEAR_RULES])
            section.checks.append(
                Check(f"{study.name}, LS3n, LS1: {norm} rate", least, 0.9 * best, True)
            )
    return section


def _curve(figure: printed.Figure, name: str, rule: str) -> tuple[list[float], list[float]]:
    axis, values = figure[0], figure[1][name][rule]
    return axis[: len(values)], values


def _chart(study: Convergence, figure: printed.Figure) -> Picture:
    panels = []
    for norm, best in NORMS.items():
        ours = {rule: (study.column("h", rule), study.column(norm, rule)) for rule in study.rules}
        theirs = {f"{rule} (paper)": _curve(figure, norm, rule) for rule in LINEAR_RULES}
        label = f"relative error, {norm}"
        panels.append(
            convergence_scene({**ours, **theirs}, slopes=[best], ylabel=label, dashed=list(theirs))
        )
    return Panels(tuple(panels), columns=2, title=study.name)


def _beside(study: Convergence, figure: printed.Figure, axis: str) -> Table:
    """Our columns, then the paper's, mesh by mesh."""
    style = {"cells": ".0f", "unknowns": ".0f", "h": ".4f", "energy": ",.0f"}
    columns = {name: (name, list(study.column(name, "LS1"))) for name in ("cells", axis)}
    for name in figure[1]:
        columns |= {
            f"{name} {rule}": (name, list(study.column(name, rule))) for rule in study.rules
        }
    columns[f"paper: {axis}"] = axis, figure[0]
    for name, rules in figure[1].items():
        columns |= {f"paper: {name} {rule}": (name, values) for rule, values in rules.items()}
    texts = [
        [format(v, style.get(name, ".2e")) for v in values] for name, values in columns.values()
    ]
    return list(columns), [list(row) for row in zip_longest(*texts, fillvalue="")]


def _span(values: ArrayLike) -> str:
    return f"{np.min(values):.2f} to {np.max(values):.2f}"
