"""What the lessons import: `check` for the exercises, and `show` for formulas and reports.

Exercise "3a" is marked by the function ``exercise_a`` in ``lesson_03.py``.
"""

from checkers.marking import Result, check
from checkers.showing import show

__all__ = ["Result", "check", "show"]
