"""Constant smoothing."""

from typing import TYPE_CHECKING

from polylearn.arrays import require_dim
from polylearn.rules.smoothed_gradient import SmoothedGradient
from polylearn.rules.smoothing import SmoothingRule
from polylearn.shapes import ShapeBatch

if TYPE_CHECKING:
    from polylearn.derivations import Derivation


class CS(SmoothingRule):
    """Constant smoothing: on each subcell, the mean of the gradient.

    Examples
    --------
    >>> from polylearn import sample_cell
    >>> round(CS().integrate(lambda x, y: x, sample_cell("square")), 12)
    0.5
    """

    def smooth(self, shape: ShapeBatch) -> SmoothedGradient:
        """A g = ∮ φ n."""
        f = self.boundary_integrals(shape, tests=1)
        return SmoothedGradient(shape.subcells, f / shape.subcells.measure[..., None, None, None])

    def derivation(self, dim: int = 2) -> "Derivation":
        """From the divergence theorem to the constant gradient and its stiffness."""
        from polylearn.derivations import cs_derivation
        from polylearn.derivations.subclasses import inherited_by_rule

        return inherited_by_rule(cs_derivation(require_dim(dim)), self, CS, dim)
