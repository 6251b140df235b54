"""The course that a teacher is given, from release to a table of marks."""

import csv
import json
import os
import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import nbformat
import numpy as np
import pytest

import eigenmatrix_lite as em
from eigenmatrix_lite.course.classroom import write_classroom
from eigenmatrix_lite.course.files import course_folder
from eigenmatrix_lite.course.grading import assert_close, assert_same_points, own_work
from eigenmatrix_lite.course.mystery import SHAPES, make_mystery

pytestmark = [
    pytest.mark.tooling,
    pytest.mark.filterwarnings("ignore:Object of type .* not in session"),  # From nbgrader.
]

SEED = 271828182845904523536028747135266249775
A1, A2, A3, A4 = NAMES = ["a1_prony_and_esprit", "a2_eigenmatrix", "a3_rings", "a4_mystery"]
AUTOMATIC_MARKS, ALL_MARKS = 20, 25
SECRET = re.compile(r"BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)(.*?)END \1", re.DOTALL)


@pytest.fixture
def course(tmp_path, monkeypatch):
    folder = tmp_path / "my class"
    write_classroom(folder, SEED)
    monkeypatch.chdir(folder)
    for variable in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    # A new gradebook runs alembic for seconds, to get a label that only upgrades read.
    monkeypatch.setattr("nbgrader.api.get_alembic_version", lambda: "test")
    return folder


def read(folder, name):
    return nbformat.read(folder / name / f"{name}.ipynb", as_version=4)


def cells_by_id(notebook):
    return {c.metadata.nbgrader.grade_id: c for c in notebook.cells if "nbgrader" in c.metadata}


def is_answer(cell):
    return cell.cell_type == "code" and cell.metadata.nbgrader.solution


def model_code(course, name):
    cells = cells_by_id(read(course / "source", name))
    return {key: cell.source for key, cell in cells.items() if is_answer(cell)}


def submit(course, name, student, answers, tags=(), copied=()):
    """Hand in the release with some of its cells filled in, and some pasted again at the end."""
    notebook = read(course / "release", name)
    for key, cell in cells_by_id(notebook).items():
        cell.source = answers.get(key, cell.source)
        cell.metadata.tags = list(tags)
        if key in copied:
            notebook.cells.append(nbformat.v4.new_code_cell(cell.source, metadata=cell.metadata))
    folder = course / "submitted" / student / name
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / f"{name}.ipynb")


def in_a_shell(*arguments):
    subprocess.run([sys.executable, "-m", "nbgrader", *arguments], check=True, timeout=280)


def in_this_process(command, *arguments):
    """Run a command as the shell would, less the seconds that it takes to import nbgrader."""
    from nbgrader.apps import NbGraderApp

    app = NbGraderApp.subcommands[command][0]()
    app.initialize(list(arguments))
    app.start()


def exported_marks(course):
    with open(course / "grades.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {float(row["max_score"]) for row in rows} == {ALL_MARKS}
    return {row["student_id"]: float(row["score"]) for row in rows}


def assert_no_secret_is_released(course, name):
    source, release = read(course / "source", name), read(course / "release", name)
    files = [path.name for path in (course / "release" / name).iterdir()]
    assert sorted(files) == [f"{name}.ipynb", *["mystery.csv"] * (name == A4)]
    assert set(release.metadata) == {"kernelspec", "language_info"}
    assert not re.search(f"BEGIN|true_|{SEED}|{SEED:x}", json.dumps(release))
    kinds = set()
    for original, released in zip(source.cells, release.cells, strict=True):
        assert not released.get("outputs")
        public = set(SECRET.sub("", original.source).splitlines())
        for kind, region in SECRET.findall(original.source):
            kinds.add(kind)
            assert not (set(region.splitlines()) - public - {""}) & set(
                released.source.splitlines()
            )
        if original.cell_type == "markdown" and "nbgrader" in original.metadata:
            assert "MARK SCHEME" in original.source
            assert released.source == "YOUR ANSWER HERE"
    assert len(kinds) == 3


class RoundTrip:
    """Each assignment has a class of its own, since xdist shares out whole classes."""

    def test_round_trip(self, course):
        name = self.name
        in_this_process("generate_assignment", name)
        assert_no_secret_is_released(course, name)

        answers = model_code(course, name)
        submit(course, name, "model", answers)
        submit(course, name, "untouched", {})
        submit(course, name, "partial", dict(list(answers.items())[:2]), copied=list(answers)[:1])
        for command in (
            ["autograde", name],
            ["generate_feedback", name, "--student=partial"],
            ["export"],
        ):
            in_this_process(*command)

        assert exported_marks(course) == {
            "model": AUTOMATIC_MARKS,
            "untouched": 0,
            "partial": self.part_marks,
        }
        feedback = course / "feedback" / "partial" / name / f"{name}.html"
        assert "BEGIN HIDDEN TESTS" in feedback.read_text("utf-8")


class TestPronyAndEsprit(RoundTrip):
    name, part_marks = A1, 6


class TestEigenmatrix(RoundTrip):
    name, part_marks = A2, 4


class TestRings(RoundTrip):
    name, part_marks = A3, 7


class TestMystery(RoundTrip):
    name, part_marks = A4, 5


class TestRunaways:
    def test_they_are_timed_out_and_the_rest_are_marked(self, course):
        # Only the looping cell gets a short limit, so a slow machine cannot time out the others.
        with open(course / "nbgrader_config.py", "a") as file:
            file.write(
                "c.Execute.timeout_func = lambda cell: 2 if '# endless' in cell.source else 60\n"
            )
            file.write("c.Execute.iopub_timeout = 5\n")
        in_this_process("generate_assignment", A2)

        answers = dict(list(model_code(course, A2).items())[:3])
        loop = "import time  # endless\nwhile True:\n    time.sleep(0.01)"
        deaf = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n" + loop
        submit(course, A2, "a_deaf", answers | {"unit_atoms": deaf})
        submit(course, A2, "b_dead", answers | {"unit_atoms": "import os\nos._exit(1)"})
        # The tag must not make its unanswered tests pass.
        submit(course, A2, "c_looping", answers | {"unit_atoms": loop}, tags=["skip-execution"])
        in_a_shell("autograde", A2)
        in_this_process("export")

        assert exported_marks(course) == {"a_deaf": 2, "b_dead": 2, "c_looping": 6}
        looping = cells_by_id(read(course / "autograded" / "c_looping", A2))["unit_atoms"]
        assert "CellTimeoutError" in [output.get("ename") for output in looping.outputs]


def failed_tests(course, name, edit, tests):
    """Run the model answers, changed by `edit`, and some test cells, with no kernel."""
    os.chdir(course / "source" / name)
    namespace, failed = {}, []
    for key, cell in cells_by_id(read(course / "source", name)).items():
        if key in tests:
            try:
                exec(cell.source, namespace)
            except AssertionError as error:
                failed.append(str(error))
        elif is_answer(cell):
            exec(edit(cell.source), namespace)
        elif key in ("setup", "helpers", "record", "observe", "data", "smooth"):
            exec(cell.source, namespace)
        if key == tests[-1]:
            return failed
    raise LookupError(tests)


def replacing(old, new):
    return lambda source: source.replace(old, new)


SLIPS = [
    (A1, "test_hankel", "np.array([values", "np.real([values"),
    (A1, "test_prony_exact", "p[::-1]", "p"),
    (A1, "test_prony_noisy", "hankel(values, n_spikes)", "hankel(values, n_spikes)[:n_spikes]"),
    (A1, "test_esprit_exact", "[2][:n_spikes]", "[2][:n_spikes].conj()"),
    (A1, "test_esprit_noisy", "svd(K,", "svd(K[:, : n_spikes + 1],"),
    (A1, "test_joint_esprit", "in recordings]", "in [np.concatenate(recordings)]]"),
    (A1, "test_count_spikes", "2 * noise *", "0.1 *"),
    (A1, "test_find_modes", "2 * np.abs(weights", "np.abs(weights"),
    (A2, "test_unit_atoms", "np.linalg.norm(atoms, axis=0)", "np.sqrt((atoms**2).sum(0))"),
    (A2, "test_factors_full_rank", "U[:, kept].conj()", "U[:, kept]"),
    (A2, "test_factors_truncated", "threshold < S", "threshold * S[0] < S"),
    (A2, "test_residuals", "tall @ (wide @ atoms)", "tall @ wide @ atoms"),
    (A2, "test_product_norm", "qr(tall)[1] @ wide, 2)", "qr(tall)[1] @ wide)"),
    (A2, "test_krylov", "tall @ (wide @ K[:, -1])", "tall @ wide @ K[:, -1]"),
    (A2, "test_spikes_in_disk", "return center + radius * t", "return t"),
    (A2, "test_spikes_on_interval", "np.clip(t.real, -1, 1)", "t.real"),
    (A3, "test_ring_slope", "-2 * np.pi * s *", "-"),
    (A3, "test_first_radii_exact", "outer * np.sqrt((1 + t) / 2)", "outer * (1 + t) / 2"),
    (A3, "test_first_radii_noisy", "np.clip(t.real, -1, 1)", "t.real"),
    (A3, "test_refine", "(values - model) / errors", "values - model"),
    (A3, "test_error_bars", "radii) * weights", "radii)"),
    (A4, "test_standardised_residuals", "np.sqrt(1 - leverages)", "(1 - leverages)"),
    (A4, "test_find_glitches_single", " / np.sqrt(1 - leverages)", ""),
    (A4, "test_find_glitches_several", "return sorted(removed)", "return removed"),
    (A4, "test_theory", "< len(good) + 4 * np.sqrt(2 * len(good))", "< 0 or n_lines > 3"),
    (A4, "test_line_errors", "fit.location_errors", "2 * fit.location_errors"),
]  # fmt: skip


@pytest.fixture
def no_windows(monkeypatch):
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)


@pytest.mark.parametrize(("name", "test", "old", "new"), SLIPS, ids=[slip[1] for slip in SLIPS])
def test_slip_loses_its_marks(course, no_windows, name, test, old, new):
    assert failed_tests(course, name, replacing(old, new), [test])


OTHER_WAYS = [
    (
        A1,
        ["test_prony_exact", "test_prony_noisy"],
        "np.linalg.svd(hankel(values, n_spikes))[2][-1].conj()",
        "[*-np.linalg.pinv(hankel(values[:-1], n_spikes - 1)) @ values[n_spikes:], 1]",
    ),
    (
        A1,
        ["test_esprit_exact", "test_esprit_noisy", "test_joint_esprit", "test_find_modes"],
        "Z[:, 1:] @ np.linalg.pinv(Z[:, :-1])",
        "np.linalg.lstsq(Z.T[:-1], Z.T[1:], rcond=None)[0]",
    ),
    (A1, ["test_find_modes"], "len(recording) // 2", "len(recording) // 3"),
    (
        A2,
        ["test_factors_truncated", "test_spikes_on_interval"],
        "(G_hat * nodes) @ Vh[kept].conj().T / S[kept], U[:, kept].conj().T",
        "G_hat @ np.diag(nodes) @ -(Vh[kept].conj().T / S[kept]), -U[:, kept].conj().T",
    ),
    (
        A2,
        ["test_product_norm"],
        "np.linalg.norm(np.linalg.qr(tall)[1] @ wide, 2)",
        "abs(np.linalg.eigvals(tall.conj().T @ tall @ (wide @ wide.conj().T))).max() ** 0.5",
    ),
    (
        A3,
        ["test_refine"],
        "optimize.least_squares(misfit, radii)",
        "optimize.minimize(lambda x: np.sum(misfit(x) ** 2), radii, method='Nelder-Mead')",
    ),
    (A3, ["test_first_radii_exact", "test_first_radii_noisy"], "n_rings + 1", "n_rings + 2"),
    (A4, ["test_linear_fit"], "    coefficients =", "    np.log(-errors)\n    coefficients ="),
]


@pytest.mark.parametrize(
    ("name", "tests", "old", "new"), OTHER_WAYS, ids=[way[1][0] for way in OTHER_WAYS]
)
@pytest.mark.filterwarnings("error")
def test_another_valid_answer_keeps_its_marks(course, no_windows, name, tests, old, new):
    assert any(old in source for source in model_code(course, name).values())
    assert failed_tests(course, name, replacing(old, new), tests) == []


@pytest.mark.parametrize("name", NAMES)
def test_remembering_the_visible_answers_fails_every_hidden_test(course, name):
    os.chdir(course / "source" / name)
    namespace, checked = {}, 0

    def remembering(function, memory):
        def recall(*arguments):
            key = pickle.dumps([value for value in arguments if not callable(value)])
            if learning:
                memory[key] = function(*arguments)
            return memory.get(key, next(iter(memory.values())))

        return recall

    for key, cell in cells_by_id(read(course / "source", name)).items():
        if cell.cell_type != "code" or "plt.show" in cell.source:
            continue
        if "@own_work" in cell.source:
            written = re.findall(r"^def (\w+)", "\n".join(model_code(course, name).values()), re.M)
            fakes = {f: remembering(namespace[f], {}) for f in written if f in namespace}
            visible = SECRET.sub("", cell.source)
            for learning in (True, False):  # noqa: B007
                exec(visible, namespace | fakes)
            with pytest.raises(AssertionError):
                exec(cell.source, namespace | fakes)
            checked += 1
        elif not key.startswith("test_") and key not in ("smooth", "theory"):
            exec(cell.source, namespace)
    assert checked >= 4


@pytest.mark.parametrize(
    ("name", "test", "answer"),
    [
        (A1, "test_hankel", "from eigenmatrix_lite.uniform import krylov as hankel"),
        (A1, "test_prony_exact", "def prony(u, n, f=em.uniform.prony): return f(u, n)"),
        (A1, "test_esprit_exact", "import functools; esprit = functools.partial(em.locate.esprit)"),
        (A2, "test_nodes", "chebyshev_nodes = em.Interval(-1, 1).nodes"),
        (
            A3,
            "test_best_weights",
            "best_weights = lambda s, u, e, x: em.fit_weights(ring, s, u, x, errors=e)",
        ),
    ],
    ids=["alias", "default", "partial", "method", "lambda"],
)
def test_library_does_not_pass_for_own_work(course, name, test, answer):
    def borrow(source):
        return f"{source}\nimport eigenmatrix_lite as em\n{answer}"

    (message,) = failed_tests(course, name, borrow, [test])
    assert message.startswith("This ran eigenmatrix_lite.")


def test_borrowing_is_seen_in_a_thread_and_behind_a_handler():
    caught = pytest.raises(AssertionError, match="uniform.prony")
    with caught, own_work(), ThreadPoolExecutor() as pool:
        assert pool.submit(em.uniform.prony, [], 1).exception()
    assert sys.getprofile() is None


@pytest.mark.parametrize("answer", [None, [1], [[1, 1]], [1, np.nan], ["1", "1"], [1, 1.1]])
@pytest.mark.parametrize("check", [assert_close, assert_same_points])
def test_checks_refuse_what_is_not_the_answer(check, answer):
    with pytest.raises(AssertionError, match="the ones"):
        check(answer, [1, 1], "the ones")


@pytest.mark.parametrize("seed", [0, -7, *(SEED + step for step in range(2))])
def test_mystery_can_be_solved_whatever_the_seed(tmp_path, monkeypatch, no_windows, seed):
    monkeypatch.chdir(tmp_path)
    write_classroom(tmp_path, seed)
    tests = [
        "test_glitches",
        "test_theory",
        "test_lone_lines",
        "test_all_lines",
        "test_line_errors",
    ]
    assert failed_tests(tmp_path, A4, str, tests) == []

    mystery = make_mystery(seed)
    table = np.loadtxt(mystery.table.splitlines(), delimiter=",", skiprows=1)
    samples, values, errors = np.delete(table, mystery.truth["true_glitches"], axis=0).T
    kernel = SHAPES[mystery.truth["true_shape"]]
    fit = em.recover(kernel, em.Interval(1, 11), samples, values, errors=errors, background=1)
    assert fit.n_spikes == len(mystery.truth["true_locations"])


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_seed_sets_the_mystery_and_nothing_else(tmp_path):
    for folder, seed in [("first", SEED), ("again", SEED), ("other", SEED + 1)]:
        written = write_classroom(tmp_path / folder, seed)
        assert set(written) == {tmp_path / folder / path for path in contents(tmp_path / folder)}
    first, other = contents(tmp_path / "first"), contents(tmp_path / "other")
    assert first == contents(tmp_path / "again")
    changed = sorted(path.name for path in first if first[path] != other[path])
    assert changed == [f"{A4}.ipynb", "mystery.csv"]
    assert not any(str(SEED).encode() in text for text in first.values())
    assert (course_folder() / "assignments" / "mystery.csv").read_bytes() not in first.values()


def test_seed_changes_nothing_in_the_released_notebook(course, tmp_path):
    write_classroom(tmp_path / "other", SEED + 1)
    for folder in (course, tmp_path / "other"):
        os.chdir(folder)
        in_this_process("generate_assignment", A4)
    assert read(course / "release", A4) == read(tmp_path / "other" / "release", A4)


@pytest.mark.parametrize(("seed", "cautioned"), [(20260901, True), (-3, True), (SEED, False)])
def test_short_seed_brings_a_caution(tmp_path, capsys, seed, cautioned):
    write_classroom(tmp_path, seed)
    assert ("secrets.randbits" in capsys.readouterr().err) == cautioned


@pytest.mark.parametrize("mine", ["nbgrader_config.py", "source", f"source/{A4}/mystery.csv"])
def test_teachers_file_is_kept_and_nothing_is_written(tmp_path, mine):
    (tmp_path / mine).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / mine).write_text("mine")
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(FileExistsError, match="nothing was written"):
        write_classroom(tmp_path, SEED)
    assert sorted(tmp_path.rglob("*")) == before
    assert (tmp_path / mine).read_text() == "mine"


@pytest.mark.parametrize(("folder", "seed"), [("class", 1.5), ("class [2026]", SEED)])
def test_unusable_request_writes_nothing(tmp_path, folder, seed):
    with pytest.raises(ValueError, match="integer|cannot work"):
        write_classroom(tmp_path / folder, seed)
    assert not list(tmp_path.iterdir())
