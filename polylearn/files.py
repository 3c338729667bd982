"""Writing files so that a failure never destroys what was there."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from polylearn.errors import PolylearnError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, and move it to `path` on success."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    if not target.parent.is_dir():
        raise PolylearnError(
            f"cannot write {path}: the folder {target.parent} does not exist. Create it first."
        )
    temporary = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        yield temporary
        if target.is_file():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise PolylearnError(
            f"cannot write {path}: {error.strerror or error}. Choose another path."
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_path(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def make_folder(path: PathLike) -> Path:
    """Create a folder for output, with its parents, unless it exists."""
    folder = Path(path).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PolylearnError(
            f"cannot use {path} as a folder: {error.strerror}. Choose another path."
        ) from error
    return folder
