"""Print pip requirements for the oldest NumPy, SciPy and matplotlib that the project allows."""

import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"

if __name__ == "__main__":
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["course"]
    floors = dict(requirement.split(">=") for requirement in requirements)
    for name in ("numpy", "scipy", "matplotlib"):
        print(f"{name}=={floors[name]}")
