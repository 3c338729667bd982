"""Materials: what turns a gradient into a stress or a flux, and the motions that it ignores."""

from dataclasses import dataclass
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from polylearn import tolerances
from polylearn.arrays import Array, real_array
from polylearn.errors import PolylearnError

Given = TypeVar("Given")

VOIGT = {2: ((0, 0), (1, 1), (0, 1)), 3: ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0))}
"""The order of strain components in B and C, as in the paper."""


@dataclass(frozen=True)
class Material:
    """An isotropic linear elastic material.

    Parameters
    ----------
    E : float
        Young's modulus.
    nu : float
        Poisson's ratio.
    plane : {"stress", "strain"}, optional
        Required in 2D, where the thickness is one; left out in 3D.

    Examples
    --------
    >>> Material(E=1, nu=0, plane="stress").matrix(dim=2)
    array([[1. , 0. , 0. ],
           [0. , 1. , 0. ],
           [0. , 0. , 0.5]])
    """

    E: float
    nu: float
    plane: str | None = None

    def __post_init__(self) -> None:
        for name in ("E", "nu"):
            number = getattr(self, name)
            number = number[()] if isinstance(number, np.ndarray) else number
            if not isinstance(number, Real) or not np.isfinite(float(number)):
                raise PolylearnError(f"{name} must be one finite number, not {number!r}.")
            object.__setattr__(self, name, float(number))
        if self.plane not in (None, "stress", "strain"):
            raise PolylearnError(
                f'plane must be "stress" or "strain" in 2D and left out in 3D, not {self.plane!r}.'
            )
        if self.E <= 0:
            raise PolylearnError(f"Young's modulus E must be positive, not {self.E:g}.")
        if not -1 < self.nu <= 0.5:
            raise PolylearnError(
                f"Poisson's ratio nu = {self.nu:g} describes no stable material. "
                "It must lie between -1 and 0.5."
            )
        if self.nu == 0.5 and self.plane != "stress":
            raise PolylearnError(
                "Poisson's ratio nu = 0.5 means incompressible: in plane strain and 3D the "
                "stiffness is infinite. Use nu < 0.5."
            )

    @property
    def shear_modulus(self) -> float:
        """Lamé's μ."""
        return self.E / (2 * (1 + self.nu))

    @property
    def lame_lambda(self) -> float:
        """Lamé's λ; in plane stress, the effective one that leaves σzz zero."""
        if self.plane == "stress":
            return self.E * self.nu / (1 - self.nu**2)
        return self.E * self.nu / ((1 + self.nu) * (1 - 2 * self.nu))

    def tensor(self, dim: int) -> Array:
        """The tensor (d, d, d, d) with σ[i, a] = C[i, a, j, b] ∂u[j]/∂x[b]."""
        if dim == 2 and self.plane is None:
            raise PolylearnError(
                'a 2D material must say plane="stress" (a thin plate) or plane="strain" '
                "(a long body): they give different answers."
            )
        if dim == 3 and self.plane is not None:
            raise PolylearnError(f'plane="{self.plane}" has no meaning in 3D. Leave it out.')
        pairs = np.multiply.outer(np.eye(dim), np.eye(dim))
        shear = pairs.transpose(0, 2, 1, 3) + pairs.transpose(0, 2, 3, 1)
        return np.asarray(self.lame_lambda * pairs + self.shear_modulus * shear)

    def matrix(self, dim: int) -> Array:
        """The matrix C for strains (xx, yy, xy) or (xx, yy, zz, xy, yz, zx), shears doubled."""
        i, a = np.transpose(VOIGT[dim])
        return self.tensor(dim)[i, a][:, i, a]


def strain_matrix(gradient: Array) -> Array:
    """The matrix B (..., 3 or 6, n d) of shape function gradients (..., n, d)."""
    *lead, n, dim = gradient.shape
    B = np.zeros((*lead, len(VOIGT[dim]), n, dim))
    for row, (i, a) in enumerate(VOIGT[dim]):
        B[..., row, :, i] = gradient[..., a]
        B[..., row, :, a] = gradient[..., i]
    return B.reshape(*lead, -1, n * dim)


def conductivity_tensor(conductivity: ArrayLike, dim: int) -> Array:
    """Conductivities (...) or (..., d, d), as tensors (..., 1, d, 1, d) for one unknown a point."""
    k = real_array(conductivity, "the conductivity")
    if k.ndim < 2:
        k = np.where(np.eye(dim, dtype=bool), k[..., None, None], 0.0)
    if k.shape[-2:] != (dim, dim) or not np.isfinite(k).all():
        raise PolylearnError(
            f"the conductivity must be a finite number or {dim} × {dim} matrix, or one a cell."
        )
    skew = np.abs(k - k.swapaxes(-1, -2)).max(axis=(-1, -2))
    smallest = np.linalg.eigvalsh(k)[..., 0]
    if np.any(smallest <= 0) or np.any(skew > tolerances.SAME_VALUE * smallest):
        raise PolylearnError(
            "the conductivity must be positive; as a matrix, symmetric and positive definite."
        )
    return k[..., None, :, None, :]


def material_tensor(material: Material | ArrayLike, dim: int) -> Array:
    """The tensor (u, d, u, d) of an elastic material (u = d) or of a conductivity (u = 1)."""
    if isinstance(material, Material):
        return material.tensor(dim)
    if material is None or isinstance(material, str):
        raise PolylearnError(f"expected a pl.Material, or a number for heat, not {material!r}.")
    tensor = conductivity_tensor(material, dim)
    if tensor.ndim != 4:
        raise PolylearnError("give one Material for elasticity, or one conductivity for heat.")
    return tensor


def default_material(material: Given | None, dim: int) -> Given | Material:
    """The material given, or else E = 1 and ν = 0.3, in plane stress in 2D."""
    return Material(1, 0.3, "stress" if dim == 2 else None) if material is None else material


def rigid_modes(points: Array, unknowns: int) -> Array:
    """The motions that cost no energy, (m, u, k): translations, then rotations about zero."""
    shifts = np.broadcast_to(np.eye(unknowns), (len(points), unknowns, unknowns))
    if unknowns == 1:
        return shifts.copy()
    arms = np.pad(points, [(0, 0), (0, 3 - unknowns)])
    axes = np.eye(3)[2:] if unknowns == 2 else np.eye(3)
    turns = np.cross(axes, arms[:, None])[..., :unknowns].swapaxes(1, 2)
    return np.concatenate([shifts, turns], axis=2)
