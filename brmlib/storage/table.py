"""Reading the counts in the forms that spreadsheets and editors give them, in bounded memory."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TextIO

import numpy as np
import pandas as pd

from ..sampling.counts import LEVELS, Labels, alphabetical_ranks, as_table, sorted_index
from ..sampling.plan import Plan
from .header import DELIMITERS, LINES_ABOVE

_LONGEST_CELL = 40
_LONGEST_PADDING = 2**14  # a spreadsheet adds empty cells, to match the header's
_SPARE_LINES = 2**16  # the allowance of empty lines and comments
_MOST_QUANTITIES = 100
_CELLS_AT_ONCE = 250_000
_NUMBER = re.compile(r"\d+([.,]\d+)?(e\+?\d+)?")
_GROUPED = re.compile(r"\d{1,3}([,.' \xa0\u202f])\d{3}(\1\d{3})*")  # such as 12,345
_ZERO_DECIMALS = re.compile(r"[.,]0{1,2}$")


class Unloadable(Exception):
    """The file may be sound, but is too new or too large. The message goes after its path."""


def read_counts(file: TextIO, plan: Plan) -> pd.DataFrame:
    """The table under the header, in its proper order of rows and columns."""
    names = [*LEVELS, *(str(sample) for sample in range(plan.samples))]
    lines = _filled_lines(file, longest=_LONGEST_CELL * len(names) + _LONGEST_PADDING)
    reader = _Reader(_line_of_names(lines), names)
    while block := "".join(islice(lines, _CELLS_AT_ONCE // len(names) + 1)):
        reader.add(block)
        _check_size(reader, plan)

    expected = plan.recipe.rows()
    if expected and reader.rows < expected:
        raise ValueError(f"rows are missing: it has {reader.rows:,} of {expected}")
    if reader.rows == 0:
        raise ValueError("rows are missing: it has 0")
    return reader.finish()


class _Reader:
    """Takes blocks of lines, and keeps them as whole numbers, with a code for each quantity."""

    def __init__(self, line_of_names: str, wanted: list[str]) -> None:
        self._delimiter = max(DELIMITERS, key=line_of_names.count)
        cells = next(csv.reader([line_of_names], delimiter=self._delimiter), [])
        found = [_column_name(cell) for cell in cells]
        places = {name: place for place, name in reversed(list(enumerate(found)))}
        for name in wanted:
            if name not in places:
                raise ValueError(f"the column {name!r} is missing")
        self._columns = [places[name] for name in wanted]
        self._blocks: list[np.ndarray] = []
        self.quantities: list[str] = []
        self.rows = 0

    def add(self, text: str) -> None:
        table = self._parse(text, dtype=None)
        codes = self._codes(table.iloc[:, 0])
        numbers = table.iloc[:, 1:]
        if (numbers.dtypes == np.int64).all():
            block = np.column_stack([codes, numbers.to_numpy()])
        else:
            block = np.column_stack([codes, self._cell_by_cell(text)])
        if pd.DataFrame(block[:, : len(LEVELS)]).duplicated().any():
            raise ValueError("a row stands twice")
        self._blocks.append(block)
        self.rows += len(block)

    def finish(self) -> pd.DataFrame:
        table = np.concatenate(self._blocks)
        self._blocks.clear()
        ranks = alphabetical_ranks(self.quantities)
        labels = Labels(quantity=ranks[table[:, 0]], t=table[:, 1], x=table[:, 2])
        index, places = sorted_index(sorted(self.quantities), labels)
        if len(index) < self.rows:
            raise ValueError("a row stands twice")
        return as_table(table[np.argsort(places), len(LEVELS) :], index)

    def _parse(self, text: str, dtype: type[str] | None) -> pd.DataFrame:
        table = pd.read_csv(
            io.StringIO(text),
            sep=self._delimiter,
            header=None,
            usecols=self._columns,
            na_filter=False,
            dtype=dtype,
        )
        return table[self._columns]

    def _codes(self, column: pd.Series) -> np.ndarray:
        places, cells = pd.factorize(column)
        codes = []
        for cell in cells:
            name = str(cell).strip().lower()
            if name not in self.quantities:
                self.quantities.append(name)
            if len(self.quantities) > _MOST_QUANTITIES:
                raise ValueError("it has more rows than its measurement can give")
            codes.append(self.quantities.index(name))
        return np.array(codes)[places]

    def _cell_by_cell(self, text: str) -> np.ndarray:
        cells = self._parse(text, dtype=str).iloc[:, 1:].to_numpy()
        numbers = np.zeros(cells.shape, np.int64)
        for place, row in enumerate(cells):
            numbers[place] = [_whole(cell, row=self.rows + place + 1) for cell in row]
        return numbers


def _check_size(reader: _Reader, plan: Plan) -> None:
    if reader.rows > plan.recipe.most_rows():
        raise ValueError("it has more rows than its measurement can give")
    try:
        plan.check_room(plan.recipe.rows() or reader.rows)
    except ValueError as error:
        raise Unloadable(f"is too large to load: {error}") from None


def _filled_lines(file: TextIO, longest: int) -> Iterator[str]:
    allowance = _SPARE_LINES
    while line := file.readline(longest):
        if len(line) == longest or allowance < 0:
            raise ValueError("it has far more text than its table needs")
        is_empty = not line.strip(DELIMITERS + '" \n\x1a')
        if is_empty or line.startswith("#"):
            allowance -= 1
        else:
            allowance = min(allowance + 1, _SPARE_LINES)  # a file may have one after every row
            yield line


def _line_of_names(lines: Iterator[str]) -> str:
    for line in islice(lines, LINES_ABOVE):
        if LEVELS[0] in line.lower():
            return line
    return ""


def _column_name(cell: str) -> str:
    """A column's name, without any number format that a spreadsheet gave a sample's number."""
    name = cell.strip().lower()
    return str(_whole(name, row=0)) if _NUMBER.fullmatch(name) else name


def _whole(cell: str, row: int) -> int:
    """Parse a whole number in any spreadsheet format. The checksum catches a wrong guess."""
    text = cell.strip()
    without_decimals = _ZERO_DECIMALS.sub("", text)
    if _GROUPED.fullmatch(without_decimals):
        return int(re.sub(r"\D", "", without_decimals))
    with suppress(ValueError):
        value = float(text.replace(",", "."))
        if value.is_integer() and abs(value) < 2**63:
            return int(text) if text.isdigit() else int(value)
    raise ValueError(f"row {row} of its table has {cell!r} where a whole number belongs")
