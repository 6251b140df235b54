"""The ``eigenmatrix-lite`` command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from eigenmatrix_lite.course.files import copy_lessons
from eigenmatrix_lite.course.lab import open_lab

EXTRAS = {"course": ("jupyterlab", "ipywidgets", "matplotlib"), "teach": ("nbgrader",)}


def advice_to_install(extra: str) -> str | None:
    """Say how to install an extra, unless it is installed."""
    missing = [package for package in EXTRAS[extra] if find_spec(package) is None]
    if not missing:
        return None
    return (
        f"The {extra!r} extra is not installed (missing: {', '.join(missing)}). Add it with\n"
        f'  pip install "PATH[{extra}]"\n'
        "where PATH is the project's folder or wheel, or with\n"
        f'  pip install "eigenmatrix-lite[{extra}] @ git+URL"'
    )


def lessons(directory: Path, launch: bool, lab_arguments: Sequence[str]) -> None:
    copied, kept = copy_lessons(directory)
    for path in kept:
        print(f"Kept your {path.relative_to(directory)}")
    print(f"Copied {len(copied)} file(s) to {directory}", flush=True)
    if kept:
        print("For a fresh copy of a file, rename yours and run this again.", flush=True)

    if advice := advice_to_install("course"):
        if launch:
            sys.exit(advice)
        print(advice, file=sys.stderr)
    elif launch:
        open_lab(directory, directory, lab_arguments)


def classroom(directory: Path, seed: int) -> None:
    if advice := advice_to_install("teach"):
        sys.exit(advice)
    from eigenmatrix_lite.course.classroom import write_classroom

    for path in write_classroom(directory, seed):
        print(f"Wrote {path}")
    print(f"To release an assignment, run in {directory}: nbgrader generate_assignment NAME")


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="eigenmatrix-lite", description="A Jupyter course on the eigenmatrix method."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    summary = "copy the lessons to DIR, keeping any file already there, and open JupyterLab"
    learn = commands.add_parser(
        "lessons",
        help=summary,
        description=summary,
        epilog="Further options after DIR go to JupyterLab, such as --no-browser --port 8917.",
        allow_abbrev=False,
    )
    learn.add_argument("directory", type=Path, metavar="DIR")
    learn.add_argument("--no-launch", dest="launch", action="store_false", help="only copy")

    summary = "write an nbgrader course with the assignments to DIR"
    teach = commands.add_parser("classroom", help=summary, description=summary)
    teach.add_argument("directory", type=Path, metavar="DIR")
    teach.add_argument(
        "--seed", type=int, required=True, metavar="N", help="sets the mystery data; keep it secret"
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command with the given arguments, or with those of the process."""
    parser = make_parser()
    options, rest = parser.parse_known_args(arguments)
    if rest and not (options.command == "lessons" and options.launch and rest[0].startswith("-")):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    directory = options.directory.expanduser()
    try:
        if directory.exists() and not directory.is_dir():
            raise NotADirectoryError(f"{directory} is a file; name a folder, new or existing")
        if options.command == "lessons":
            lessons(directory, options.launch, rest)
        else:
            classroom(directory, options.seed)
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")
