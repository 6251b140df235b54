"""Syncing keeps every edit, and stores only what is fit to publish."""

import os

import nbformat
import pytest
import sync as sync_tool
from nbformat.v4 import new_code_cell, new_notebook, new_output
from outputs import WIDGET, WIDGET_NOTE, output_faults
from pairs import Pair, SyncError, find_pairs, fingerprint
from sync import contents, sync

pytestmark = pytest.mark.tooling

TWIN = """\
# %% [markdown]
# # Ĝ

# %% nbgrader={"grade_id": "sum", "points": 2}
print(1 + 1)
"""


def write_twin(pair, text):
    pair.twin.parent.mkdir(exist_ok=True)
    pair.twin.write_text(text, encoding="utf-8")


def edit_notebook(pair, source):
    notebook = pair.read_notebook()
    notebook.cells[1].source = source
    nbformat.write(notebook, pair.notebook)


@pytest.fixture
def new_pair(tmp_path):
    return Pair(tmp_path, "01_lesson")


@pytest.fixture
def pair(new_pair, monkeypatch):
    """A synced pair whose cells are never run, which saves starting a kernel."""
    monkeypatch.setattr(sync_tool, "execute", lambda notebook, folder: None)
    write_twin(new_pair, TWIN)
    sync(new_pair)
    return new_pair


def test_new_twin_becomes_an_executed_notebook(new_pair):
    explorer = '# %% tags=["nbval-ignore-output"]\nimport ipywidgets\nipywidgets.IntSlider()\n'
    write_twin(new_pair, f"{TWIN}\n{explorer}")
    sync(new_pair)
    notebook = new_pair.read_notebook()
    assert notebook.cells[1].outputs[0].text == "2\n"
    assert notebook.cells[1].metadata == {"nbgrader": {"grade_id": "sum", "points": 2}}
    assert notebook.cells[2].outputs[0].data["text/plain"] == WIDGET_NOTE
    assert "widgets" not in notebook.metadata


@pytest.mark.parametrize(
    ("code", "message"),
    [("1 / 0", "ZeroDivisionError"), ("import warnings; warnings.warn('odd')", "stderr")],
)
def test_faulty_cell_is_shown_and_nothing_written(new_pair, code, message):
    write_twin(new_pair, f"# %%\n{code}\n")
    with pytest.raises(SyncError, match=message):
        sync(new_pair)
    assert not new_pair.notebook.exists()


def test_second_sync_changes_no_byte(pair):
    before = contents(pair)
    sync(pair)
    assert contents(pair) == before


@pytest.mark.parametrize("side", ["twin", "notebook"])
def test_edit_wins_although_its_file_looks_older(pair, side):
    ids = [cell.id for cell in pair.read_notebook().cells]
    if side == "twin":
        write_twin(pair, TWIN.replace("1 + 1", "3"))
    else:
        edit_notebook(pair, "print(3)")
    os.utime(getattr(pair, side), (1e9, 1e9))
    assert fingerprint(pair.read_notebook()) != fingerprint(pair.read_twin())

    sync(pair)
    assert pair.read_twin().cells[1].source == pair.read_notebook().cells[1].source == "print(3)"
    assert pair.read_twin().cells[1].metadata.nbgrader.points == 2
    assert [cell.id for cell in pair.read_notebook().cells] == ids


def test_inserted_cell_leaves_the_other_ids(pair):
    ids = [cell.id for cell in pair.read_notebook().cells]
    write_twin(pair, f"# %%\nimport math\n\n{TWIN}")
    sync(pair)
    assert [cell.id for cell in pair.read_notebook().cells[1:]] == ids


def test_edits_to_both_are_refused_unless_they_agree(pair):
    write_twin(pair, TWIN.replace("1 + 1", "3"))
    edit_notebook(pair, "print(4)")
    before = contents(pair)
    with pytest.raises(SyncError, match="both"):
        sync(pair)
    assert contents(pair) == before

    edit_notebook(pair, "print(3)")  # As when JupyterLab saves both files.
    assert sync(pair) == pair.twin


def test_edit_during_the_run_is_kept(pair, monkeypatch):
    monkeypatch.setattr(sync_tool, "execute", lambda *_: edit_notebook(pair, "print(5)"))
    with pytest.raises(SyncError, match="edited while it ran"):
        sync(pair)
    assert pair.read_notebook().cells[1].source == "print(5)"


def test_deleted_twin_is_written_again(pair):
    pair.twin.unlink()
    sync(pair)
    assert pair.twin.read_text(encoding="utf-8") == TWIN


def test_half_pairs_and_assignments_are_found(pair, tmp_path):
    assignment = Pair(tmp_path / "assignments", "first")
    assignment.folder.mkdir()
    write_twin(assignment, TWIN)
    pair.twin.unlink()
    assert find_pairs(tmp_path) == [pair, assignment]


@pytest.mark.parametrize(
    ("count", "output", "message"),
    [
        (None, new_output("stream", text="2"), "not run"),
        (7, new_output("stream", text="2"), "not in order"),
        (1, new_output("error", ename="KeyError", evalue="", traceback=[]), "KeyError"),
        (1, new_output("stream", text="Saved /home/me/fit.csv"), "/home/me"),
        (1, new_output("display_data", {"text/plain": r"'C:\\Users\\me'"}), "path"),
        (1, new_output("display_data", {WIDGET: {}}), "widget"),
    ],
)
def test_output_fault_is_named(count, output, message):
    cell = new_code_cell("work()", execution_count=count, outputs=[output])
    (fault,) = output_faults(new_notebook(cells=[cell]))
    assert message in fault
