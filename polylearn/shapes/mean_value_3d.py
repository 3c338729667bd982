"""Mean value weights of a closed surface of triangles.

A triangle of area A, at signed distance h, gives its corner i the weight h ∫ λᵢ / r⁴, where λ are
its barycentric functions. In closed form that is

    wᵢ = A (λᵢ P + h Σₑ ∇λᵢ · ∇λₑ Gₑ),    P = Σₑ λₑ Gₑ / h,    Gₑ = θ / (r r′ sin θ),

where edge e lies opposite corner e, is seen under the angle θ, and has its ends at r and r′.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial

from polylearn import tolerances
from polylearn.arrays import Array, Mask, distance_to_segment, dot, gather, norm
from polylearn.geometry import CellBatch
from polylearn.jets import Jet, where

# θ / sin θ as a series in z = (1 − cos θ) / 2, for small angles, where its derivatives cancel.
_SERIES = Polynomial(np.cumprod([1.0, *(k / (k + 0.5) for k in range(1, 15))]))
_SERIES_LIMIT = 0.05

# Heights, relative to a triangle's distance, at which P is sampled to bridge its plane.
_BRIDGE = 0.15 * np.cos(np.pi * (np.arange(12) + 0.5) / 12)


def triangle_weights(cells: CellBatch, x: Sequence[Jet], on_boundary: bool) -> Jet:
    """The weights (c, m, n) of the vertices; a face point hands its own on to them."""
    order, points = x[0].order, np.stack([x_a.value for x_a in x], axis=-1)
    triangles = gather(cells.fan_points, cells.fan)[:, None]
    area, h, lambdas = _frame(triangles, points, order)
    G = _fan_edge_factors(cells, points, order)

    moment = _dot(lambdas, G)
    bridged = _in_far_plane(triangles, points, h.value, lambdas)
    nearest = _nearest(h.value, lambdas) & on_boundary
    P = moment / where(~bridged & ~nearest, h, 1.0)
    if bridged.any():
        c, m, s = np.nonzero(bridged)
        exact = _bridge(triangles[c, 0, s], points[c, m, 0], order)
        for part, values in zip(P.parts, exact.parts, strict=True):
            part[..., c, m, s] = values
    if on_boundary:
        factor = where(nearest.any(axis=-1, keepdims=True), where(nearest, h, 0.0).sum(), 1.0)
        P, h = where(nearest, P, P * factor), h * factor

    slopes = [
        np.moveaxis(_frame(triangles, points[:, :1], 1)[2][e].gradient, 0, -1) for e in range(3)
    ]
    hG = [h * G_e for G_e in G]
    total = None
    for i in range(3):
        w = lambdas[i] * P + _dot(hG, [dot(slopes[i], slope) for slope in slopes])
        share = area[:, 0, :, None] * gather(cells.fan_weights, cells.fan[..., i])
        w = w.map(lambda part, share=share: part @ share)  # type: ignore[misc]
        total = w if total is None else total + w
    assert total is not None
    return total


def _dot(a: Sequence[Jet], b: Sequence[Jet | Array]) -> Jet:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _frame(triangles: Array, points: Array, order: int) -> tuple[Array, Jet, list[Jet]]:
    """The area, the height h and the three λ of triangles (..., 3, 3) at points (..., 3)."""
    corners = np.moveaxis(triangles, -2, 0)
    doubled = np.cross(corners[1] - corners[0], corners[2] - corners[1])
    area = norm(doubled) / 2
    normal = doubled / (2 * area[..., None])
    offset = points - corners[1]

    def linear(slope: Array, start: float) -> Jet:
        return Jet.linear(start + dot(slope, offset), np.moveaxis(slope, -1, 0), order)

    edges = [corners[(e + 2) % 3] - corners[(e + 1) % 3] for e in range(3)]
    slopes = [np.cross(normal, edge) / (2 * area[..., None]) for edge in edges]
    return area, linear(-normal, 0), [linear(slopes[e], e == 1) for e in range(3)]


def _fan_edge_factors(cells: CellBatch, points: Array, order: int) -> list[Jet]:
    """G for the three edges of each fan triangle, (c, m, s); a spoke serves two triangles."""
    centre, tail, head = np.moveaxis(gather(cells.fan_points, cells.fan)[:, None], -2, 0)
    spoke = _edge_factor(centre - points, tail - points, order)
    return [_edge_factor(tail - points, head - points, order), spoke.take(cells.following), spoke]


def _edge_factor(a: Array, b: Array, order: int) -> Jet:
    """G = θ / (r r′ sin θ) for an edge whose ends lie at a and b (..., 3) from the point."""
    a, b = (np.ascontiguousarray(np.moveaxis(v, -1, 0)) for v in (a, b))
    twice = 2 * np.eye(3).reshape((3, 3) + (1,) * (a.ndim - 1))

    def product(u: Array, v: Array) -> Jet:
        value = np.einsum("a...,a...->...", u, v)
        return Jet(value, -(u + v), *[twice][: order - 1]) if order else Jet(value)

    inverse = (product(a, a) * product(b, b)) ** -0.5
    cosine = product(a, b) * inverse
    normal = np.cross(a, b, axis=0)
    sine = np.sqrt(np.einsum("a...,a...->...", normal, normal)) * inverse.value
    return _angle_over_sine(cosine, sine) * inverse


def _angle_over_sine(cosine: Jet, sine: Array) -> Jet:
    """θ / sin θ as a function of cos θ."""
    c = cosine.value
    small = c > 1 - 2 * _SERIES_LIMIT
    s = np.where(small, 1.0, sine)
    f = np.arctan2(s, c) / s
    z = (1 - c[small]) / 2
    f[small] = _SERIES(z)
    if cosine.order == 0:
        return Jet(f)
    df = (c * f - 1) / s**2
    ddf = (f + 3 * c * df) / s**2
    df[small], ddf[small] = -_SERIES.deriv()(z) / 2, _SERIES.deriv(2)(z) / 4
    return cosine.chain(f, df, ddf)


def _is_over(lambdas: Sequence[Jet]) -> Mask:
    """Whether the point's foot on the plane lies in the triangle."""
    return (lambdas[0].value >= 0) & (lambdas[1].value >= 0) & (lambdas[2].value >= 0)


def _nearest(h: Array, lambdas: Sequence[Jet]) -> Mask:
    """Mark the nearest triangle that each point lies over, if any."""
    over = _is_over(lambdas)
    closest = np.where(over, np.abs(h), np.inf).argmin(axis=-1, keepdims=True)
    return np.asarray(over & (closest == np.arange(h.shape[-1])))


def _distance_to_rim(triangles: Array, points: Array) -> Array:
    gaps = distance_to_segment(points[:, None], triangles, np.roll(triangles, 1, axis=1))
    return np.asarray(gaps.min(axis=1))


def _in_far_plane(triangles: Array, points: Array, h: Array, lambdas: Sequence[Jet]) -> Mask:
    """Mark the points that lie almost in a triangle's plane, but beside the triangle."""
    reach = norm(np.ptp(triangles, axis=(1, 2, 3)))[:, None, None]
    flat = (np.abs(h) < tolerances.NEAR_PLANE * reach) & ~_is_over(lambdas)
    c, m, s = np.nonzero(flat)
    distance = _distance_to_rim(triangles[c, 0, s], points[c, m, 0])
    flat[c, m, s] = np.abs(h[c, m, s]) < tolerances.NEAR_PLANE * distance
    return flat


def _bridge(triangles: Array, points: Array, order: int) -> Jet:
    """P for k points that each lie almost in the plane of their triangle.

    There the closed form is 0/0, though P itself is analytic. So it is evaluated safely above and
    below the plane, and interpolated; the polynomial's error is below round-off.
    """
    _, h, _ = _frame(triangles, points, order=1)
    distance = _distance_to_rim(triangles, points)
    rise = _BRIDGE * distance[:, None] - h.value[:, None]
    lifted = points[:, None] + rise[..., None] * h.gradient.T[:, None]

    _, heights, lambdas = _frame(triangles[:, None], lifted, order)
    ends = np.moveaxis(triangles[:, None] - lifted[:, :, None], -2, 0)
    G = [_edge_factor(ends[(e + 1) % 3], ends[(e + 2) % 3], order) for e in range(3)]

    others = ~np.eye(len(_BRIDGE), dtype=bool)
    gaps = (h.value / distance)[:, None, None] - _BRIDGE
    lagrange = gaps.repeat(len(_BRIDGE), axis=1).prod(axis=-1, where=others)
    lagrange /= (_BRIDGE[:, None] - _BRIDGE).prod(axis=-1, where=others)
    return (_dot(lambdas, G) / heights).map(lambda part: (part * lagrange).sum(axis=-1))
