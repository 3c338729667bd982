"""The ``polylearn`` command. Each module here is one subcommand, with a ``register`` function."""

import argparse
import importlib
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version

from polylearn.errors import PolylearnError

__all__ = ["main"]


def build_parser() -> argparse.ArgumentParser:
    """The parser of every subcommand."""
    parser = argparse.ArgumentParser(
        prog="polylearn", description="Learn finite elements on polygons and polyhedra."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('polylearn')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in pkgutil.iter_modules(__path__):
        if not module.name.startswith("_"):
            importlib.import_module(f"{__name__}.{module.name}").register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. The status is 0 on success, 1 for a failed check, 2 for bad input."""
    # Formulas hold Greek letters, which a legacy console or a pipe may be unable to encode.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")
    parser = build_parser()
    arguments = parser.parse_args(argv)
    if "run" not in arguments:
        parser.print_help()
        return 0
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return int(arguments.run(arguments))
    except PolylearnError as error:
        print(f"polylearn: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        return 141
    except KeyboardInterrupt:
        return 130


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)
