"""The exercises as the lessons print them, and the checker that marks them."""

import ast
import functools
import re
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import jupytext
import numpy as np
import pytest

import eigenmatrix_lite as em
from eigenmatrix_lite.course import exercises
from eigenmatrix_lite.course.exercises import Exercise, any_order, any_scale, check, find_exercise
from eigenmatrix_lite.course.exercises.checker import NOT_ATTEMPTED, PASSED, assess

ROOT = Path(__file__).parents[1]
LESSONS = [f"lesson{number:02}" for number in range(1, 14)]
SEEDS = range(12)
HEADING = re.compile(r"### Exercise (\d+\.\d+) \((pen|computer), (?:★☆☆|★★☆|★★★)\): \S.*")

every_lesson = pytest.mark.parametrize("lesson", LESSONS)


@dataclass
class Printed:
    """One exercise in a notebook: everything from its heading to the next."""

    number: str
    kind: str
    prose: str = ""
    code: str = ""

    def collapsed(self, title):
        pattern = rf"<details>\s*<summary>{title}</summary>(.*?)</details>"
        return "".join(re.findall(pattern, self.prose, re.DOTALL)).strip()

    @property
    def solution(self):
        return "\n\n".join(
            re.findall(r"```python\n(.*?)```", self.collapsed("Solution"), re.DOTALL)
        )

    @property
    def stubs(self):
        return {
            node.name: ast.unparse(node)
            for node in ast.parse(self.code).body
            if isinstance(node, ast.FunctionDef)
            and "raise NotImplementedError" in ast.unparse(node)
        }


@functools.cache
def printed_in(lesson):
    paths = list((ROOT / "notebooks" / "py").glob(f"{lesson.removeprefix('lesson')}_*.py"))
    assert len(paths) == 1, f"{lesson} needs exactly one notebook"
    found, current = [], None
    for cell in jupytext.read(paths[0]).cells:
        if cell.cell_type == "code" and current:
            current.code += cell.source + "\n"
        elif cell.cell_type == "markdown":
            fenced = False
            for line in cell.source.splitlines():
                fenced ^= line.startswith("```")
                if re.match(r"#+ Exercise\b", line):
                    heading = HEADING.fullmatch(line)
                    assert heading, f"not like '### Exercise 3.2 (computer, ★★☆): Title': {line}"
                    found.append(current := Printed(*heading.groups()))
                elif re.match(r"#{1,3} ", line) and not fenced:
                    current = None
                elif current:
                    current.prose += line + "\n"
    return found


def coding_in(lesson):
    return [printed for printed in printed_in(lesson) if printed.kind == "computer"]


def registered_in(lesson):
    return exercises.exercises_by_lesson().get(lesson, [])


def verdict(function, exercise, seed=0):
    return assess(function, exercise, np.random.default_rng(seed))


def test_the_course_has_forty_exercises():
    assert sum(len(printed_in(lesson)) for lesson in LESSONS) >= 40
    assert set(exercises.exercises_by_lesson()) <= set(LESSONS)


@every_lesson
def test_exercises_are_numbered_and_have_a_hint_and_a_solution(lesson):
    found = printed_in(lesson)
    assert len(found) >= 3
    for k, printed in enumerate(found, start=1):
        assert printed.number == f"{int(lesson[-2:])}.{k}"
        assert printed.collapsed("Hint"), printed.number
        assert printed.collapsed("Solution"), printed.number
        assert bool(printed.stubs) == (printed.kind == "computer"), printed.number


@every_lesson
def test_stubs_are_the_registered_exercises_and_are_not_attempted(lesson, capsys):
    names = [name for printed in coding_in(lesson) for name in printed.stubs]
    assert sorted(names) == sorted(exercise.name for exercise in registered_in(lesson))
    for exercise in registered_in(lesson):
        assert find_exercise(exercise.name) is exercise, f"{exercise.name} is registered twice"
    for printed in coding_in(lesson):
        for name, source in printed.stubs.items():
            assert f"check({name})" in printed.code.splitlines()
            namespace = {"np": np, "em": em}
            exec(source, namespace)
            assert namespace[name].__doc__, f"{name} needs a docstring"
            check(namespace[name])
            assert capsys.readouterr().out == f"{name}: {NOT_ATTEMPTED}\n"


@every_lesson
def test_solutions_pass_and_leave_the_readers_functions_alone(lesson):
    readers_names = {name for printed in coding_in(lesson) for name in printed.stubs}
    for printed in coding_in(lesson):
        checked = []
        namespace = {"np": np, "em": em, "check": checked.append}
        exec(printed.solution, namespace)
        assert not readers_names & namespace.keys(), printed.number
        names = [f"{name}_solution" for name in printed.stubs]
        assert [function.__name__ for function in checked] == names, printed.number
        assert printed.solution.rstrip().endswith(f"check({names[-1]})")
        for function, seed in [(function, seed) for function in checked for seed in SEEDS]:
            text = verdict(function, find_exercise(function.__name__), seed)
            assert text == PASSED, f"{function.__name__}, seed {seed}: {text}"


@every_lesson
def test_solutions_pass_ruff(lesson, tmp_path):
    for printed in coding_in(lesson):
        (tmp_path / f"solution_{printed.number.replace('.', '_')}.py").write_text(
            printed.solution, encoding="utf-8"
        )
    options = ["--no-cache", "--config", str(ROOT / "pyproject.toml")]
    options += ["--config", "builtins = ['np', 'em', 'check']"]
    for command in (["check"], ["format", "--diff"]):
        result = subprocess.run(
            [sys.executable, "-m", "ruff", *command, *options, str(tmp_path)],
            capture_output=True,
            encoding="utf-8",
        )
        assert result.returncode == 0, result.stdout + result.stderr


@every_lesson
def test_slips_are_rejected_with_their_own_messages(lesson):
    for exercise in registered_in(lesson):
        assert exercise.slips, f"{exercise.name} needs a slip"
        for message, slip in exercise.slips.items():
            for seed in SEEDS:
                text = verdict(slip, exercise, seed)
                assert f"Likely slip: {message}" in text, f"{exercise.name}, seed {seed}: {text}"


# The checker itself, on exercises of its own.

GRAM = Exercise(
    "gram",
    lambda rng: (rng.normal(size=(4, 3)) + 1j * rng.normal(size=(4, 3)),),
    lambda a: a.conj().T @ a,
    slips={"It breaks.": lambda a: a @ a, "Conjugate it.": lambda a: a.T @ a},
)
ROOTS = Exercise("roots", lambda rng: (rng.normal(size=7),), np.roots, canonical=any_order)


def overwrites(a):
    answer = GRAM.reference(a)
    a[0, 0] = 0
    return answer


def misshapen(a):
    return np.linalg.inv(a)


@pytest.mark.parametrize(
    ("function", "pattern"),
    [
        (lambda a: a.T @ a, r"most at \[\d, \d\]:\s+expected .*\s+got .*\s+Likely slip: Conjugate"),
        (lambda a: None, "`return` missing"),
        (lambda a: a, r"shape \(3, 3\), but has shape \(4, 3\)"),
        (lambda a: 1.0, "but is a single number"),
        (lambda a: "text", "type str"),
        (lambda a: (row for row in a), "type generator"),
        (lambda a: (a, 1), "tuple of unequal parts"),
        (lambda a: np.sqrt(-np.ones((3, 3))), "(?s)NaN.*warning: invalid value"),
        (lambda a: GRAM.reference(a).astype(float), "(?s)Yours is real.*discards the imaginary"),
        (lambda a: GRAM.reference(a) * (1 + 1e-6), "differs"),
        (lambda a, b: a, "(?s)TypeError.*with 1 argument"),
        (lambda a: sys.exit(), "SystemExit"),
        (overwrites, "changed its argument number 1"),
        (misshapen, r"LinAlgError.*\s+at line \d+: return np.linalg.inv\(a\)"),
    ],
)
def test_checker_says_what_differed(function, pattern, recwarn):
    text = verdict(function, GRAM)
    assert re.search(pattern, text), text
    assert ("Likely slip" in text) == ("Likely slip" in pattern)
    assert not recwarn


@pytest.mark.parametrize("unit", [1e-100, 1.0, 1e100])
def test_checker_tolerance_is_relative(unit):
    exercise = replace(GRAM, reference=lambda a: unit * a)
    assert verdict(lambda a: (unit * a * (1 + 1e-10)).tolist(), exercise) == PASSED
    assert verdict(lambda a: unit * a * (1 + 1e-6), exercise) != PASSED


def test_checker_compares_tuples_part_by_part():
    exercise = replace(GRAM, reference=lambda a: (1e12 * a, len(a)))
    assert verdict(lambda a: [1e12 * a, 4], exercise) == PASSED
    assert "Result 2 differs" in verdict(lambda a: (1e12 * a, 3), exercise)
    assert "tuple of 2 results, got 1" in verdict(lambda a: a, exercise)


def test_checker_accepts_any_order_of_conjugate_pairs_but_no_repeats():
    rng = np.random.default_rng(0)
    for seed in SEEDS:
        jitter = 1e-12 * rng.normal(size=6)
        assert verdict(lambda p, e=jitter: rng.permutation(np.roots(p)) + e, ROOTS, seed) == PASSED
        assert verdict(lambda p: np.roots(p)[[0, 0, 2, 3, 4, 5]], ROOTS, seed) != PASSED


def test_checker_keeps_weights_with_their_locations():
    exercise = replace(ROOTS, reference=lambda x: (x, x**2, x.sum()))
    assert verdict(lambda x: (x[::-1], x[::-1] ** 2, x.sum()), exercise) == PASSED
    assert "Result 2 differs" in verdict(lambda x: (x[::-1], x**2, x.sum()), exercise)


def test_checker_accepts_any_scale_but_zero():
    exercise = replace(ROOTS, canonical=any_scale)
    assert verdict(lambda p: -3j * np.roots(p), exercise) == PASSED
    assert verdict(lambda p: 0 * np.roots(p), exercise) != PASSED
    assert verdict(lambda p: 1 + np.roots(p), exercise) != PASSED


def test_checker_prints_and_draws_fresh_inputs(monkeypatch, capsys):
    monkeypatch.setattr(exercises, "exercises_by_lesson", lambda: {"any": [GRAM]})
    seen = set()

    def gram_solution(a):
        seen.add(a[0, 0])
        return GRAM.reference(a)

    check(gram_solution)
    check(gram_solution)
    assert capsys.readouterr().out == 2 * f"gram_solution: {PASSED}\n"
    assert len(seen) == 10
    check(np.ones(3))
    check(misshapen)
    assert re.search("without calling it.\nNo exercise is called", capsys.readouterr().out)
