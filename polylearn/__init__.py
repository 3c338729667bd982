"""Learn finite elements on polygons and polyhedra."""
