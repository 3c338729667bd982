"""From gradients to element matrices."""

import numpy as np

from polylearn.arrays import Array


def weighted_products(weights: Array, gradients: Array) -> Array:
    """Σ weight ∇φᵢ ∇φⱼᵀ over all samples: (c, s, q) and (c, s, q, n, d) give (c, n, d, n, d)."""
    c, *_, n, dim = gradients.shape
    rows = gradients.swapaxes(-1, -2).reshape(c, -1, dim * n)
    weighted = np.broadcast_to(weights, gradients.shape[:3]).reshape(c, -1, 1) * rows
    return (
        np.asarray(rows.swapaxes(1, 2) @ weighted)
        .reshape(c, dim, n, dim, n)
        .transpose(0, 2, 1, 4, 3)
    )


def contract(products: Array, tensor: Array) -> Array:
    """The matrices (c, n u, n u) for products (c, n, d, n, d) and a material (c, u, d, u, d).

    This is Σ weight Bᵀ C B, without writing out the zeros of B. A `tensor` with a first axis of
    length one serves every cell.
    """
    c, n, dim = products.shape[:3]
    u = tensor.shape[1]
    pairs = products.transpose(0, 1, 3, 2, 4).reshape(c, n * n, dim * dim)
    blocks = pairs @ tensor.transpose(0, 2, 4, 1, 3).reshape(-1, dim * dim, u * u)
    return blocks.reshape(c, n, n, u, u).transpose(0, 1, 3, 2, 4).reshape(c, n * u, n * u)
