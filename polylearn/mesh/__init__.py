"""Meshes: the `Mesh` class, the mesher, and file formats."""
