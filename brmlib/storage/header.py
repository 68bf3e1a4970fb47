"""A file's first line, and how to read it after a spreadsheet has cut it into cells."""

import csv
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, NotRequired, TextIO, TypedDict

from ..identity.saved import Json

FORMAT = 1
DELIMITERS = ",;\t|"
LINES_ABOVE = 10  # the lines searched for the header, since a title may stand above it
_LONGEST_LINE = 2**24
_START = re.compile(r'["\s,;|]*#\s*\{')
_JSON_TEXT = re.compile(r'"(?:[^"\\]|\\.)*"')
_NUMBER = re.compile(r"\s*-?\d+([.,]\d+)?(e[-+]?\d+)?\s*", re.IGNORECASE)
_LIST_OF_NUMBERS = re.compile(r"\[[-+.,\deE ]*\]")
_WHOLE_NUMBER_INSIDE = re.compile(r"(?<=,)(\s*-?\d+)(?=,)")
_HALF_AN_EMPTY_TEXT = re.compile(r'(?<=": )"(?=[,}])')


class Header(TypedDict):
    format: int
    measurement: str
    model: str
    parameters: dict[str, Json]
    settings: dict[str, object]
    samples: int
    seed: int
    versions: dict[str, str]
    drift: NotRequired[str]
    rule: NotRequired[str]  # the digest of a user's hop_probability
    sha256: NotRequired[str]  # the checksum of the other fields and of the counts


class FirstLine(NamedTuple):
    readings: list[Header]  # candidates for the original header; the checksum picks one
    may_be_rounded: bool  # a spreadsheet had some of its decimals as numbers


def as_line(header: Header) -> str:
    """The header as a comment line, in which a spreadsheet leaves every text as it is."""
    line = _JSON_TEXT.sub(_escaped_for_spreadsheets, json.dumps(header))
    return f"# {line}\n"


def _escaped_for_spreadsheets(quoted: re.Match[str]) -> str:
    """A JSON string with a code for each character that could end a cell or begin a formula."""
    characters = []
    for position, character in enumerate(json.loads(quoted[0])):
        begins_a_formula = position == 0 and character in "+-@"
        if begins_a_formula or character in DELIMITERS + '"=':
            characters.append(f"\\u{ord(character):04x}")
        else:
            characters.append(json.dumps(character)[1:-1])
    return f'"{"".join(characters)}"'


def read_first_line(file: TextIO) -> FirstLine:
    line = _find_line(file)
    with suppress(ValueError):  # as it was written
        return FirstLine([_parse(line.strip(DELIMITERS + " "))], may_be_rounded=False)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))
    for delimiter in DELIMITERS:
        cells = [cell for cell in next(csv.reader([line], delimiter=delimiter)) if cell.strip()]
        readings = []
        for text in dict.fromkeys(_rejoined(cells)):
            with suppress(ValueError):
                readings.append(_parse(text))
        if readings:
            return FirstLine(readings, any(_may_be_rounded(cell) for cell in cells))
    raise ValueError("its first line was changed, and is no longer JSON")


def _find_line(file: TextIO) -> str:
    for _ in range(LINES_ABOVE):
        line = file.readline(_LONGEST_LINE).strip()
        if _START.match(line):
            return line
    raise ValueError("its first line is not the header that brmlib.save writes")


def _parse(text: str) -> Header:
    header: Header = json.loads(text.strip().removeprefix("#"))
    return header


def _may_be_rounded(cell: str) -> bool:
    """A spreadsheet keeps 15 digits of a number, so a short whole one is safe."""
    is_a_short_whole_number = cell.strip().isdigit() and len(cell.strip()) < 15
    return bool(_NUMBER.fullmatch(cell)) and not is_a_short_whole_number


def _rejoined(cells: list[str]) -> Iterator[str]:
    """Candidates for the original line, undoing how each kind of spreadsheet splits it."""
    first, *others = cells
    # Excel cuts at every comma, and writes lone numbers in its own way.
    text = ",".join([first, *map(_as_json_value, others)])
    yield text
    yield _LIST_OF_NUMBERS.sub(_with_decimal_points, text)
    # Calc takes a quote after a comma and a space to open a cell, and drops it and its partner.
    text = ",".join([first, *map(_with_its_quotes, others)])
    yield text
    yield _HALF_AN_EMPTY_TEXT.sub('""', text)


def _as_json_value(cell: str) -> str:
    if _NUMBER.fullmatch(cell):
        return cell.replace(",", ".")
    return cell.lower() if cell.strip() in ("TRUE", "FALSE") else cell


def _with_decimal_points(numbers: re.Match[str]) -> str:
    """Restore the ".0" that a spreadsheet dropped from whole numbers in a list of decimals."""
    if "." not in numbers[0]:
        return numbers[0]
    return _WHOLE_NUMBER_INSIDE.sub(r"\1.0", numbers[0])


def _with_its_quotes(cell: str) -> str:
    was_left_alone = cell.startswith(('"', " "))
    return cell if was_left_alone else f' "{cell}"'
