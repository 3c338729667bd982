"""Checking rules on random cells, and meshes with the patch test."""
