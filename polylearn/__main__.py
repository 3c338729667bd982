"""Run the command line as ``python -m polylearn``."""

from polylearn.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
