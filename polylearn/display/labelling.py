"""Placing labels beside their points, so that they cover neither each other nor other points."""

import numpy as np

from polylearn.arrays import Array, norm, unit

REACH = 14.0
"""How far a label stands from its point. Lengths here are in typographic points."""

CLEAR = 15.0
"""Two labels whose middles are this far apart can both be read."""

MOST = 200
"""No placing would make more labels than this readable."""

_TURNS = np.radians([0, *(sign * angle for angle in range(20, 181, 20) for sign in (1, -1))])


def label_directions(places: Array, away: Array) -> Array:
    """Unit vectors (m, 2) from the `places` (m, 2) on the screen to their labels.

    Each is its row of `away`, turned no further than it takes to find room.
    """
    directions = unit(away)
    if len(places) > MOST:
        return directions
    for k, (x, y) in enumerate(directions):
        choices = np.outer(np.cos(_TURNS), [x, y]) + np.outer(np.sin(_TURNS), [-y, x])
        spots = places[k] + REACH * choices[:, None]
        labels, others = places[:k] + REACH * directions[:k], np.delete(places, k, axis=0)
        from_labels = norm(spots - labels).min(axis=1, initial=CLEAR)
        # Nearer to another point than to its own, a label would seem to name that one.
        from_points = norm(spots - others).min(axis=1, initial=0.9 * REACH)
        directions[k] = choices[np.argmax(2 * from_labels + from_points)]
    return directions
