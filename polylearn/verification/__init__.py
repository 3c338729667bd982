"""Checking rules on random cells, and meshes with the patch test."""

from polylearn.verification import strategies
from polylearn.verification.properties import PROPERTIES, check
from polylearn.verification.report import Report
from polylearn.verification.running import verify
from polylearn.verification.strategies import LinearField

__all__ = ["PROPERTIES", "LinearField", "Report", "check", "strategies", "verify"]
