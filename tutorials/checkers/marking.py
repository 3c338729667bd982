"""From an answer to a verdict. No answer, however wrong, stops the lesson."""

import re
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

from checkers.answers import Blank, Hint, require_filled


@dataclass(frozen=True)
class Result:
    """The verdict on one answer. It is true if the answer passed."""

    exercise: str
    status: Literal["passed", "not yet", "try again"]
    message: str

    def __bool__(self) -> bool:
        return self.status == "passed"

    def __str__(self) -> str:
        return f"Exercise {self.exercise}: {self.status}. {self.message}"

    def _ipython_display_(self) -> None:
        """`check` has printed the verdict, so a notebook need not repeat it."""


def check(exercise: str, answer: Any) -> Result:
    """Mark the answer to an exercise such as "3a", and print a pass or a hint."""
    checker = _checker(exercise)
    try:
        require_filled(answer)
        result = Result(exercise, "passed", checker(answer))
    except Blank:
        result = Result(exercise, "not yet", "Put your answer in place of the three dots.")
    except Hint as hint:
        result = Result(exercise, "try again", str(hint))
    except Exception as error:  # most answers are code, and it is the checker that runs it
        result = Result(exercise, "try again", _describe(error))
    print(result)
    return result


def _checker(exercise: str) -> Callable[[Any], str]:
    parts = re.fullmatch(r"([0-9]{1,2})([a-z])", str(exercise))
    if parts and find_spec(lesson := f"checkers.lesson_{int(parts[1]):02}"):
        checkers: dict[str, Callable[[Any], str]] = vars(import_module(lesson))
        if checker := checkers.get(f"exercise_{parts[2]}"):
            return checker
    raise ValueError(f'there is no exercise {exercise!r}. Write, for example, check("3a", answer).')


def _describe(error: Exception) -> str:
    """The error, with the last line of the student's own code that led to it."""
    text = f"Trying your answer raised {type(error).__name__}: {error}"
    steps = list(traceback.walk_tb(error.__traceback__))
    own = [step for step in steps if step[0].f_globals.get("__name__") == "__main__"]
    for place in traceback.StackSummary.extract(own[-1:]):
        text += f"\n  in {place.name}, line {place.lineno}: {place.line}"
    return text
