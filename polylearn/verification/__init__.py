"""Checking rules on random cells, and meshes with the patch test."""

from polylearn.verification import strategies
from polylearn.verification.mesh_check import MeshReport, patch_test
from polylearn.verification.properties import PROPERTIES, check
from polylearn.verification.report import Report
from polylearn.verification.running import verify
from polylearn.verification.strategies import LinearField

__all__ = [
    "PROPERTIES",
    "LinearField",
    "MeshReport",
    "Report",
    "check",
    "patch_test",
    "strategies",
    "verify",
]
