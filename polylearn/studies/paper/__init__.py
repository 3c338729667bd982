"""Every table and convergence figure of the paper, recomputed, beside the printed values."""

from polylearn.studies.paper.report import reproduce

__all__ = ["reproduce"]
