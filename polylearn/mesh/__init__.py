"""Meshes: made, read, repaired and written."""

from polylearn.mesh.mesh import Mesh

__all__ = ["Mesh"]
