"""Open the course in JupyterLab.

The lessons are copied as notebooks into a folder of your own. A file that is already there is
never replaced, so run this again whenever you want to go on. To start a lesson afresh, delete or
rename its notebook first.
"""

import argparse
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

COURSE = Path(__file__).resolve().parent


def course_files() -> dict[Path, str]:
    """The text of each file that a student gets: notebooks and checkers, but no solutions."""
    import jupytext  # type: ignore[import-untyped]

    files = {}
    for lesson in sorted(COURSE.glob("[0-9][0-9]_*.py")):
        notebook = jupytext.read(lesson)
        notebook.metadata.pop("jupytext", None)  # a plain notebook, tied to no script
        files[Path(f"{lesson.stem}.ipynb")] = jupytext.writes(notebook, "ipynb")
    for checker in sorted(COURSE.glob("checkers/*.py")):
        files[checker.relative_to(COURSE)] = checker.read_text(encoding="utf-8")
    return files


def prepare(folder: Path) -> None:
    """Write the files that the folder lacks, and leave the others as they are."""
    from polylearn.files import write_text

    (folder / "checkers").mkdir(parents=True, exist_ok=True)
    added, kept, outdated = 0, 0, False
    for name, text in course_files().items():
        path, is_notebook = folder / name, name.suffix == ".ipynb"
        if path.exists():
            kept += is_notebook
            outdated |= not is_notebook and path.read_text("utf-8", "replace") != text
        else:
            write_text(path, text)
            added += is_notebook
    print(f"{folder}: notebooks added: {added}; kept as they were: {kept}.", flush=True)
    if outdated:
        print(f"Your checkers differ from the course's. To renew them, delete {folder}/checkers.")


def open_lab(folder: Path, options: list[str]) -> int:
    """Run JupyterLab in the folder, which also takes its settings and its window layout."""
    settings = folder / ".jupyter" / "settings"
    news = settings / "@jupyterlab" / "apputils-extension" / "notification.jupyterlab-settings"
    if not news.exists():  # or a question about Jupyter's news would cover the first lesson
        news.parent.mkdir(parents=True, exist_ok=True)
        news.write_text('{"fetchNews": "false"}', encoding="utf-8")
    environment = os.environ | {
        "JUPYTERLAB_SETTINGS_DIR": str(settings),
        "JUPYTERLAB_WORKSPACES_DIR": str(folder / ".jupyter" / "workspaces"),
        "JUPYTER_PREFER_ENV_PATH": "1",  # the kernel of this Python, which has polylearn
    }
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    server = subprocess.Popen([*command, *options], cwd=folder, env=environment)
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:
            continue  # JupyterLab gets the Ctrl-C too, and asks whether to stop


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other options go to JupyterLab, as in --port=9999."
    )
    parser.add_argument(
        "--folder", type=Path, default="polylearn-course", help="default: %(default)s"
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    arguments, options = parser.parse_known_args()
    needed = ["polylearn", "jupytext"] + ([] if arguments.copy_only else ["jupyterlab"])
    if missing := [name for name in needed if find_spec(name) is None]:
        parser.error(f'{missing[0]} is missing. Run: pip install -e "{COURSE.parent}[notebook]"')
    for stray in (option for option in options if not option.startswith("-")):
        parser.error(f"unexpected {stray!r}. Write --folder NAME, or --option=value for Jupyter.")
    folder = arguments.folder.resolve()
    try:
        prepare(folder)
    except (OSError, ValueError) as error:
        parser.error(f"cannot fill {folder}: {error}. Choose another place with --folder.")
    return 0 if arguments.copy_only else open_lab(folder, options)


if __name__ == "__main__":
    sys.exit(main())
