"""Find the course's notebooks, and copy the lessons for a learner."""

from pathlib import Path

NOT_FOR_LEARNERS = {"assignments", "py", "__pycache__"}  # The assignments hold their solutions.


def course_folder() -> Path:
    """Return the folder of lessons, which also holds ``assignments/``.

    A wheel carries it inside the package; a checkout has it beside the package.
    """
    here = Path(__file__).resolve().parent
    for folder in (here / "notebooks", here.parents[1] / "notebooks"):
        if folder.is_dir():
            return folder
    raise FileNotFoundError("This installation has no notebooks: install eigenmatrix-lite again.")


def copy_lessons(directory: Path) -> tuple[list[Path], list[Path]]:
    """Copy the lessons' files that ``directory`` lacks; return those copied and those kept."""
    folder = course_folder()
    copied, kept = [], []
    for source in sorted(filter(Path.is_file, folder.rglob("*"))):
        relative = source.relative_to(folder)
        if any(part in NOT_FOR_LEARNERS or part.startswith(".") for part in relative.parts):
            continue
        target = directory / relative
        if target.exists() or target.is_symlink():
            kept.append(target)
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        # Renamed once whole, or the next run would keep half a file as the learner's own.
        draft = target.with_name(f".{target.name}.part")
        draft.write_bytes(source.read_bytes())
        draft.rename(target)
        copied.append(target)
    return copied, kept
