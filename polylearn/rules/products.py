"""From gradients to element matrices."""

import numpy as np

from polylearn.arrays import Array


def weighted_products(weights: Array, gradients: Array) -> Array:
    """Σ weight ∇φᵢ ∇φⱼᵀ over all samples: (c, s, q) and (c, s, q, n, d) give (c, n, d, n, d)."""
    c, *_, n, dim = gradients.shape
    # Giving each factor the root of the weight makes the product symmetric, at half the work.
    scaled = gradients * np.sqrt(np.abs(weights))[..., None, None]
    left = right = np.ascontiguousarray(scaled.transpose(0, 3, 4, 2, 1))
    if (weights < 0).any():
        left = right * np.sign(weights).swapaxes(1, 2)[:, None, None]
    products = left.reshape(c, n * dim, -1) @ right.reshape(c, n * dim, -1).swapaxes(1, 2)
    return np.asarray(products).reshape(c, n, dim, n, dim)


def contract(products: Array, tensor: Array) -> Array:
    """The matrices (c, n u, n u) for products (c, n, d, n, d) and a material (c, u, d, u, d).

    This is Σ weight Bᵀ C B, without writing out the zeros of B. A `tensor` with a first axis of
    length one serves every cell.
    """
    c, n, dim = products.shape[:3]
    u = tensor.shape[1]
    # K[m i, n j] = Σ P[m a, n b] C[i a, j b]. Repeating C for every n makes that one large matrix
    # product, which is faster than shuffling the axes of P.
    repeated = np.zeros((len(tensor), dim, n, dim, u, n, u))
    repeated[:, :, range(n), :, :, range(n)] = tensor.transpose(0, 2, 4, 1, 3)
    rows = products.reshape(len(tensor), -1, dim * n * dim)
    return (rows @ repeated.reshape(len(tensor), -1, u * n * u)).reshape(c, n * u, n * u)
