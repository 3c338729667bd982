"""The one error and the one warning that polylearn raises."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from inspect import currentframe

_already_said: ContextVar[set[str] | None] = ContextVar("already_said", default=None)


class PolylearnError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do."""


class PolylearnWarning(UserWarning):
    """A result was computed, but there is something to know before trusting it."""


def warn(message: str, topic: str | None = None) -> None:
    """Issue a `PolylearnWarning` that points at the user's own line.

    Inside `warning_once`, only the first message of each `topic` is issued.
    """
    said = _already_said.get()
    if said is not None:
        if (topic or message) in said:
            return
        said.add(topic or message)
    package = os.path.dirname(__file__) + os.sep
    frame, level = currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PolylearnWarning, stacklevel=level)


@contextmanager
def warning_once(never: str | None = None) -> Iterator[None]:
    """Keep a loop over many batches from repeating a warning, or from the topic `never` at all."""
    said = _already_said.get()
    if never is not None:
        said = {never, *(said or ())}
    token = _already_said.set(set() if said is None else said)
    try:
        yield
    finally:
        _already_said.reset(token)
