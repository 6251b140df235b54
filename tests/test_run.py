"""The launcher installs when it must and only then; environment.yml asks for the same."""

import shutil
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing
from pathlib import Path
from runpy import run_path

import pytest
import yaml

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

pytestmark = pytest.mark.tooling


class Launcher:
    """A copy of run.py whose venv and pip are only recorded."""

    def __init__(self, folder):
        self.folder = folder
        self.pip = lambda: 0

    def install(self, extra="course"):
        self.script, self.steps = run_path(str(self.folder / "run.py")), []
        self.script["install"](extra)
        return self.steps

    def call(self, command, cwd=None):
        if "venv" in command:
            self.steps.append("venv")
            self.script["PYTHON"].parent.mkdir(parents=True, exist_ok=True)
            self.script["PYTHON"].touch()
            return 0
        self.steps.append(command[-1])
        return self.pip()


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    launcher = Launcher(tmp_path / "my course")
    launcher.folder.mkdir()
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, launcher.folder)
    monkeypatch.setattr(subprocess, "call", launcher.call)
    assert launcher.install() == ["venv", ".[course]"]
    return launcher


def test_each_extra_is_installed_once(launcher):
    assert launcher.install() == []
    assert launcher.install("test") == [".[test]"]
    assert launcher.install("test") == launcher.install() == []


def test_changed_requirements_are_installed(launcher):
    (launcher.folder / "pyproject.toml").write_text("# other requirements")
    assert launcher.install() == [".[course]"]


def test_moved_checkout_is_installed_again(launcher):
    launcher.folder = launcher.folder.rename(launcher.folder.with_name("moved"))
    assert launcher.install() == [".[course]"]


def test_interrupted_install_starts_afresh(launcher):
    def interrupt():
        raise KeyboardInterrupt

    launcher.pip = interrupt
    with pytest.raises(KeyboardInterrupt):
        launcher.install("test")
    launcher.pip = lambda: 0
    assert launcher.install() == ["venv", ".[course]"]


def test_failed_install_is_retried_and_spares_what_worked(launcher):
    launcher.pip = lambda: 1
    with pytest.raises(SystemExit, match="install failed"):
        launcher.install("test")
    launcher.pip = lambda: 0
    assert launcher.install() == []
    assert launcher.install("test") == [".[test]"]


def test_second_launcher_waits_for_the_first(launcher):
    with closing(sqlite3.connect(launcher.folder / ".venv.lock")) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        command = [sys.executable, launcher.folder / "run.py"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as second:
            first_line = second.stdout.readline()
            second.kill()
    assert first_line.startswith("Waiting")


def test_mistyped_command_is_refused(launcher):
    with pytest.raises(SystemExit, match="no command 'tests'"):
        launcher.script["main"](["tests"])


def test_launcher_agrees_with_pyproject():
    script = run_path(str(ROOT / "run.py"))
    extras = {extra for extra, _ in (script["LAUNCH"], *script["COMMANDS"].values())}
    assert extras <= PROJECT["optional-dependencies"].keys()
    assert PROJECT["requires-python"] == ">={}.{}".format(*script["OLDEST_PYTHON"])


def test_conda_environment_agrees_with_pyproject():
    *packages, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["course"]
    assert sorted(packages) == sorted([f"python{PROJECT['requires-python']}", "pip", *wanted])
    assert from_pip == {"pip": ["--editable ."]}
