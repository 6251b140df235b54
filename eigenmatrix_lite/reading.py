"""Read samples from a text table, however it was saved. What is unclear is refused, not guessed."""

import codecs
import csv
import math
import os
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .doubts import RecoveryWarning

MAX_BYTES = 20_000_000

Column = int | str
Columns = Column | tuple[Column, Column]

_DELIMITERS = ("\t", ";", "|", ",", " ")  # The rarer in prose and numbers, the earlier.
_MISSING = {"", "-", "--", "?", ".", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "missing"}
_TYPOGRAPHY = str.maketrans("−–—\u00a0\u2009\u202f’", "---   '", "\ufeff\u200b\x1a")
_TYPOGRAPHY |= {0xFEE0 + code: code for code in range(0x21, 0x7F)}  # Full-width characters.
# A spreadsheet's #N/A or #DIV/0! is a cell, not a comment.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]|##+[,;\t])|%|!|//)")
_NUMBER = {
    decimal: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}([ '{group}]\d{{3}})+|\d+)([{decimal}]\d*)?|[{decimal}]\d+)"
        r"([eEdD][-+]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_DATE = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d\d?|\d\d?:\d\d|\d{4}-\d\d$|(\d\d?\W+)?([a-z]{3,9},? )?"
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W+\d",
    re.IGNORECASE,
)
# Both also match damaged numbers, which must not pass for words.
_DECIMAL_LIKE = re.compile(r"\W*(\w?\d*[.,]\d|\d+[.,])")
_NUMBER_LIKE = re.compile(rf"\W*\d|{_DECIMAL_LIKE.pattern}|{_DATE.pattern}", re.IGNORECASE)
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|mean|average|median):?", re.IGNORECASE)
_SAMPLE_NAME = re.compile(r"([xt]|(?i:time|year))\b")
_ERROR_NAME = re.compile(r"(err|errors?|sigma|σ|sd|std|uncertainty)\b", re.IGNORECASE)
_USE_LINES = "Correct it, start it with #, or give the table's extent as lines=(first, last)."


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_samples(
    source: str | os.PathLike[str] | bytes | bytearray | memoryview,
    *,
    samples: Columns | None = None,
    values: Columns | None = None,
    errors: Column | None = "auto",
    lines: tuple[int, int | None] = (1, None),
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Read samples, values and their errors from a text table of up to 20 MB.

    Parameters
    ----------
    source : path or bytes
        The file, or its content, such as that of an upload.
    samples, values : str, int or a pair of them, optional
        Columns, by name or by position from 0; a pair is a real and an imaginary part.
        Give both or neither. By default they are the first two columns of numbers.
    errors : str, int or None, optional
        The column of standard deviations. By default it is the third of three columns of
        numbers, unless `samples` and `values` are given.
    lines : (int, int or None), optional
        The first and last line to read, counted from 1 as in an editor.
    delimiter, decimal, encoding : str, optional
        Found from the file unless given. The delimiter ``" "`` means any run of blanks.

    Returns
    -------
    samples, values, errors : ndarray
        In the file's order. `errors` is None if no column holds them.

    Raises
    ------
    ValueError
        If the file is broken or ambiguous. The message gives the line and the cure.

    Warns
    -----
    RecoveryWarning
        If rows with a missing value, or text next to the table's rows, were skipped.

    Examples
    --------
    >>> read_samples(b"time;signal\\n0;1,5\\n2;0,25\\n")
    (array([0., 2.]), array([1.5 , 0.25]), None)
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    if delimiter is not None and len(delimiter) != 1:
        raise ValueError(f"delimiter must be one character, not {delimiter!r}.")
    text = _select_lines(_decode(source, encoding), lines)
    delimiter = delimiter or _find_delimiter(text)
    above, table, below = _find_table(list(_split(text, delimiter)))
    width = Counter(len(row.cells) for row in table).most_common(1)[0][0]
    # Trailing delimiters make no columns.
    width = min(width, max(k + 1 for row in table for k, cell in enumerate(row.cells) if cell))
    headings, doubtful = _find_headings(text, above, table[0].line, width, delimiter)
    numeric = _numeric_columns(table, width, headings)
    _check_extent(above, table, below, width, numeric)

    if samples is None and values is None:
        groups = _default_columns(table, numeric, headings, errors)
    elif samples is None or values is None:
        raise ValueError(f"Give both samples= and values=. {_menu(numeric, headings)}")
    else:
        groups = [_positions(choice, width, numeric, headings) for choice in (samples, values)]
    if errors not in (None, "auto"):
        groups.append(_positions(errors, width, numeric, headings))
    used = [column for group in groups for column in group]
    if len(set(used)) < len(used) or any(len(group) > 1 for group in groups[2:]):
        raise ValueError("samples, values and errors need different columns, and errors only one.")

    rows = [_Row(line, [(cells + [""] * width)[k] for k in used]) for line, cells in table]
    decimal = decimal or _find_decimal(rows, delimiter)
    numbers = np.array([[_parse(cell, row.line, decimal) for cell in row.cells] for row in rows])
    gaps = np.isnan(numbers).any(axis=1)
    if gaps.all():
        raise ValueError(f"Every row lacks a value in columns {used}. {_menu(numeric, headings)}")
    _warn("row(s) with a missing value", [rows[k].line for k in np.flatnonzero(gaps)])
    _warn("line(s) of text next to the data", doubtful + [row.line for row in below])
    column = dict(zip(used, numbers[~gaps].T.copy(), strict=True))
    found = [column[k[0]] + 1j * column[k[1]] if k[1:] else column[k[0]] for k in groups]
    return found[0], found[1], found[2] if found[2:] else None


def _warn(what: str, lines: list[int]) -> None:
    if lines:
        where = ", ".join(map(str, lines[:5])) + ", ..." * (len(lines) > 5)
        warnings.warn(f"Skipped {len(lines)} {what} (line {where}).", RecoveryWarning, stacklevel=3)


def _decode(source: object, encoding: str | None) -> str:
    if isinstance(source, str) and "\n" in source:
        raise ValueError("source is text, not a path. To read the text itself, pass text.encode().")
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            source = file.read(MAX_BYTES + 1)
    if not isinstance(source, bytes | bytearray | memoryview):
        raise TypeError(f"source must be a path or a file's bytes, not {type(source).__name__}.")
    if memoryview(source).nbytes > MAX_BYTES:
        raise ValueError(f"The file is over {MAX_BYTES / 1e6:g} MB. Load it with numpy.loadtxt.")
    data = bytes(source)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("The file is a workbook or a zip archive. Save the sheet as CSV.")
    if encoding:
        candidates = [encoding]
    elif data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        candidates = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        candidates = ["utf-16"]
    elif data.count(0) > len(data) / 3:
        candidates = ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    else:
        # Code pages agree on digits and signs, so a wrong one can garble only words.
        candidates = ["utf-8", "cp1252", "latin-1"]
    for candidate in candidates:
        try:
            text = data.decode(candidate)
        except (UnicodeError, LookupError):
            continue
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise ValueError(
                f"Line {line} holds a NUL byte, so the file is binary or damaged. Save it as CSV."
            )
        return text.translate(_TYPOGRAPHY)
    raise ValueError(f"The file is not {candidates[0]} text. Give its encoding as encoding=.")


def _select_lines(text: str, lines: tuple[int, int | None]) -> list[str]:
    """Blank the lines before the first, so that line numbers stay those of the file."""
    every = re.split(r"\r{0,2}\n|\r", text)
    match lines:
        case (int(first), int() | None as last) if first >= 1 and (last is None or last >= first):
            return [""] * min(first - 1, len(every)) + every[first - 1 : last]
    raise ValueError(f"lines must be (first, last), counted from 1; last may be None. Got {lines}.")


def _split(text: list[str], delimiter: str) -> Iterator[_Row]:
    """Yield the rows that are neither empty nor comments."""
    bare = ["" if _COMMENT.match(line) else line.partition(" # ")[0] for line in text]
    if delimiter == " ":
        bare = [line.replace("\t", " ").strip() for line in bare]
    reader = csv.reader((line + "\n" for line in bare), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(re.match(r"\W*\d[^\n]*\d", rest) for rest in bare[line : reader.line_num]):
                raise csv.Error("a quotation mark is left open, and hides the rows below")
            if any(cells := [cell.strip() for cell in cells]):
                yield _Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Line {line}: {error}. {_USE_LINES}") from None


def _holds_pair(cells: list[str]) -> bool:
    return sum(bool(_NUMBER_LIKE.match(cell)) for cell in cells) >= 2


def _is_number(cell: str) -> bool:
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def _find_delimiter(text: list[str]) -> str:
    filled = [line[:2000] for line in text if re.search(r"\d", line) and not _COMMENT.match(line)]
    probe = filled[:: len(filled) // 200 + 1]

    def divides(line: str, delimiter: str) -> bool:
        cells = [cell for row in _split([line], delimiter) for cell in row.cells]
        # Cutting "1,5 2,5" at its commas leaves the ends of two numbers in one cell.
        plain = (cell for cell in cells if not _DATE.match(cell))
        joined = (re.fullmatch(r"[-+]?\d[\d.eE+-]*[\s;|].*\d", cell) for cell in plain)
        return _holds_pair(cells) and not (delimiter == "," and any(joined))

    votes = {mark: sum(divides(line, mark) for line in probe) for mark in _DELIMITERS}
    return next((mark for mark in votes if 2 * votes[mark] > max(votes.values())), ",")


def _may_be_data(row: _Row) -> bool:
    """Tell a row of the table, even a damaged one, from a title, heading or footer."""
    present = [cell for cell in row.cells if cell.lower() not in _MISSING]
    return (
        any(_DECIMAL_LIKE.match(cell) or _is_number(cell) for cell in present)
        or _holds_pair(present)
        or sum(map(bool, row.cells)) - len(present) >= 2
        or all(_NUMBER_LIKE.match(cell) for cell in present)
    )


def _find_table(rows: list[_Row]) -> tuple[list[_Row], list[_Row], list[_Row]]:
    """Return the rows above the longest stretch of data, that stretch, and the rows below."""
    stretches = [list(group) for is_data, group in groupby(rows, _may_be_data) if is_data]
    table = max(stretches, key=lambda part: sum(_holds_pair(r.cells) for r in part), default=[])
    if not any(_holds_pair(row.cells) for row in table):
        example = f" Line {rows[-1].line} reads as {rows[-1].cells!s:.80}." if rows else ""
        raise ValueError(
            f"Found no table with two columns of numbers.{example} "
            "Put each sample and its value on one line; if they are, give delimiter=."
        )
    start = rows.index(table[0])
    return rows[:start], table, rows[start + len(table) :]


def _find_headings(
    text: list[str], above: list[_Row], start: int, width: int, delimiter: str
) -> tuple[list[list[str]], list[int]]:
    """Return the rows that name the columns, and lines under a heading that may have been data."""

    def names(row: _Row) -> list[str]:
        if delimiter != " ":
            return row.cells[:width]
        # As in "Data:  y  x" and "time (s)   signal (V)".
        words = row.cells[1:] if row.cells[0].endswith(":") else row.cells
        phrases = re.split(r"\s{2,}|\t", _COMMENT.sub("", text[row.line - 1], 1).strip())
        return next((cells for cells in (words, row.cells, phrases) if len(cells) == width), words)

    if not above and start > 1:  # numpy.savetxt writes the names as a comment.
        comment = _split([_COMMENT.sub("", text[start - 2], 1)], delimiter)
        found = [names(_Row(start - 1, row.cells)) for row in comment]
        return [cells for cells in found if len(cells) == width], []
    if len(above) > 1 and above[-2].line + 1 == above[-1].line and not _may_be_data(above[-2]):
        upper, lower = names(above[-2]), names(above[-1])
        if len(upper) == width and all(upper) and not upper[0].endswith(":"):
            is_units = all(re.fullmatch(r"[(\[].*[)\]]|[-=]*", cell) for cell in lower)
            return [upper, lower], [] if is_units else [above[-1].line]
    return [names(row) for row in above[-1:]], []


def _numeric_columns(table: list[_Row], width: int, headings: list[list[str]]) -> list[int]:
    """Count dates and damaged or empty columns too, lest a neighbour silently take their place."""
    numeric, empty = [], []
    for k in range(width):
        cells = [cell for row in table for cell in row.cells[k : k + 1]]
        cells = [cell for cell in cells if cell.lower() not in _MISSING]
        alike = (bool(_NUMBER_LIKE.match(cell) or re.search(r"\d[.,]\d", cell)) for cell in cells)
        if any(map(_is_number, cells)) or 2 * sum(alike) > len(cells):
            numeric.append(k)
        elif not cells and _name(k, headings):
            empty.append(k)
    return sorted(numeric + [k for k in empty if k < max(numeric, default=0)])


def _check_extent(
    above: list[_Row], table: list[_Row], below: list[_Row], width: int, numeric: list[int]
) -> None:
    """Refuse data outside the table, and rows whose cells may have slipped sideways."""
    strays = [
        row
        for row in above
        if len(row.cells) == width and all(_NUMBER_LIKE.match(row.cells[k]) for k in numeric)
    ]
    if strays and _may_be_data(strays[-1]):
        culprit = next((row for row in above if row.line > strays[-1].line), strays[-1])
    elif any(map(_may_be_data, below)):
        culprit = below[0]
    else:
        culprit = None
    if culprit:
        raise ValueError(
            f"Line {culprit.line}, {culprit.cells!s:.80}, is not data but has numbers above and "
            f"below it. Is it damaged, or are there two tables? {_USE_LINES}"
        )
    for line, cells in table:
        if any(_SUMMARY.fullmatch(cell) and cell not in table[0].cells for cell in cells):
            raise ValueError(f"Line {line}, {cells!s:.80}, seems to be a summary. {_USE_LINES}")
        if len(cells) <= max(numeric, default=0) or any(map(_NUMBER_LIKE.match, cells[width:])):
            raise ValueError(
                f"Line {line}, {cells!s:.80}, has {len(cells)} field(s) where most rows have "
                f"{width}. Write NA for a missing value. {_USE_LINES}"
            )


def _name(column: int, headings: list[list[str]]) -> str:
    return headings[0][column] if headings and column < len(headings[0]) else ""


def _menu(numeric: list[int], headings: list[list[str]]) -> str:
    entries = (
        f"{k} ({name!r:.40})" if (name := _name(k, headings)) else str(k) for k in numeric[:20]
    )
    return f"The columns of numbers are {', '.join(entries)}{', ...' * (len(numeric) > 20)}."


def _default_columns(
    table: list[_Row], numeric: list[int], headings: list[list[str]], errors: Column | None
) -> list[list[int]]:
    if [_name(k, headings).lower() for k in numeric[:2]] == ["y", "x"]:
        numeric = [numeric[1], numeric[0], *numeric[2:]]
    names = [_name(k, headings) for k in numeric]
    like_samples = [bool(_SAMPLE_NAME.match(name)) for name in names]
    if len(numeric) not in (2, 3):
        problem = f"The table has {len(numeric)} columns of numbers"
    elif len(numeric) == 3 and names.count("") == 1:
        problem = "One of the three columns of numbers has no name, and may only count the rows"
    elif all(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", row.cells[numeric[0]]) for row in table):
        problem = f"Column {numeric[0]} seems to hold dates, which are not evenly spaced numbers"
    elif (any(like_samples) and not like_samples[0]) or any(map(_ERROR_NAME.match, names[:2])):
        problem = "By their names, the columns are not in the order samples, values, errors"
    else:
        return [[k] for k in numeric[: 3 if errors == "auto" else 2]]
    raise ValueError(
        f"{problem}. Choose with samples=, values= and errors=. {_menu(numeric, headings)}"
    )


def _positions(
    choice: Columns, width: int, numeric: list[int], headings: list[list[str]]
) -> list[int]:
    def position(column: object) -> int:
        if isinstance(column, str):
            wanted = column.translate(_TYPOGRAPHY).strip()
            fitting = [names for names in headings if len(names) == width]
            if not fitting:
                raise ValueError(
                    f"No header has one name for each of the {width} columns, so give a position "
                    f"in place of {column!r}. {_menu(numeric, [])}"
                )
            named = [entry for names in fitting for entry in enumerate(names)]
            found = {k for k, name in named if name == wanted}
            found = found or {k for k, name in named if name.casefold() == wanted.casefold()}
        elif isinstance(column, int | np.integer) and not isinstance(column, bool):
            found = {int(column)}
        else:
            raise TypeError(f"A column is a name or a position from 0, not {column!r}.")
        if len(found := found & set(range(width))) != 1:
            problem = "More than one column is" if found else "No column is"
            raise ValueError(f"{problem} {column!r}; give a position. {_menu(numeric, headings)}")
        return found.pop()

    if isinstance(choice, tuple | list) and len(choice) == 2:
        return [position(column) for column in choice]
    return [position(choice)]


def _find_decimal(rows: list[_Row], delimiter: str) -> str:
    """Find the decimal mark from cells like 0,25, and refuse if that leaves 1,234 in doubt."""
    votes: Counter[str] = Counter()
    unclear: dict[str, tuple[int, str]] = {}
    shows_grouping = False
    for line, cells in rows:
        for cell in cells:
            marks = [mark for mark in ".," if _NUMBER[mark].fullmatch(cell)]
            if len(marks) == 1:
                votes[marks[0]] += 1
                shows_grouping |= "." in cell and "," in cell
            elif marks and (mark := re.search("[.,]", cell)):
                unclear.setdefault(mark[0], (line, cell))
    decimal = votes.most_common(1)[0][0] if votes else "."
    if votes or delimiter != ";":
        unclear.pop(decimal, None)
    if unclear and not shows_grouping:
        line, cell = min(unclear.values())
        raise ValueError(
            f"Line {line}: the mark in {cell!r} may be a decimal mark or may group thousands. "
            "Give the file's decimal mark, as decimal='.' or decimal=','."
        )
    return decimal


def _parse(cell: str, line: int, decimal: str) -> float:
    if _NUMBER[decimal].fullmatch(cell):
        digits = re.sub(r"[ ',]" if decimal == "." else r"[ '.]", "", cell)
        number = float(digits.replace(",", ".").lower().replace("d", "e"))
        if math.isfinite(number):
            return number
        problem = "is too large for a float. Change its units."
    elif cell.lower() in _MISSING:
        return math.nan
    elif _is_number(cell):
        problem = f"does not use the decimal mark {decimal!r}. Use one mark in the whole table."
    elif _DATE.match(cell):
        problem = (
            "is a date or a time. Convert the column to a number, such as days since the start, "
            "or choose other columns with samples= and values=."
        )
    else:
        problem = f"is not a finite number. Write NA for a missing value. {_USE_LINES}"
    raise ValueError(f"Line {line}: {cell!r:.60} {problem}")
