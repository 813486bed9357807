"""Text with a separator between cells: CSV, tab-separated, aligned with spaces, or ruled with bars."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import numpy as np
import pandas as pd

from core.importing import limits
from core.importing.containers.cells import CELLS_PER_BLOCK, ColumnBuilder, columns_of
from core.importing.table import Grid, SourceColumn
from core.runtime.progress import checkpoint, steps

_SAMPLE_BYTES, _SAMPLE_LINES = 2**18, 300
_LONGEST_RECORD = 500
_DECLARATION = re.compile(rb'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_NUMBER_WITH_COMMA = re.compile(r"[\d. ]+(,\d+)*(\.\d+)?[+*]?")
_GROUPED = re.compile(r"\d{1,3}( \d{3})+([.,]\d+)?[+*]?")
_WIDE_GAP = re.compile(r"\s{2,}|\t")


def read_delimited(data: bytes, encoding: str, separator: str | None) -> Grid:
    # A spreadsheet hides this line, so it has no row number.
    if declared := _DECLARATION.match(data):
        data, separator = data[declared.end() :], separator or declared[1].decode()
    checkpoint()
    line_count = data.count(b"\n") + (not data.endswith(b"\n"))
    checkpoint()
    limits.check_shape(line_count)
    head = _lines(data[:_SAMPLE_BYTES])[:_SAMPLE_LINES]
    if _quoted_whole(head):
        data = b"\n".join(line.strip()[1:-1].replace(b'""', b'"') for line in data.split(b"\n"))
        head = _lines(data[:_SAMPLE_BYTES])[:_SAMPLE_LINES]
    separator = separator or _separator(head)
    if separator == "|" and sum(line.lstrip().startswith("|") for line in head) > len(head) / 4:
        return _ruled(_lines(data), encoding)
    widths = [len(record) for record in _records(head, separator)]
    limits.check_shape(line_count, max(widths, default=1))
    columns = None
    if separator.isascii() and separator not in ("", " ") and max(widths, default=0) > 1:
        columns = _well_formed(data, separator, max(widths), line_count)
    if columns is None:
        columns = columns_of(_records(_lines(data), separator))
    return Grid(columns, encoding=encoding, separator=separator, widths=widths)


def _lines(data: bytes) -> list[str]:
    return data.decode(errors="ignore").removesuffix("\n").split("\n")


def _quoted_whole(head: Sequence[str]) -> bool:
    """A spreadsheet that expects another separator puts each line in one cell, and saves it so."""
    lines = [line for line in map(str.strip, head[:-1] or head) if line]
    return (
        len(lines) > 1
        and bool(re.search(r"[^\W\d].*[,;\t]", lines[0]))
        and all(re.fullmatch(r'"(?:[^"]|"")*+"', line) for line in lines)
    )


def _separator(head: Sequence[str]) -> str:
    """The one that gives most lines the same number of cells; empty for a single column."""
    lines = [line for line in head if line.strip("-=+|_ \t") and not line.startswith("#")]
    numbers = [line for line in lines if _NUMBER_WITH_COMMA.fullmatch(line.strip())]
    others = [line for line in lines if line not in numbers]
    lone = sum("," not in line for line in numbers)
    if numbers and len(others) <= 3 and (others or lone) and not re.search("[,;\t|]", "".join(others)):
        spaced = [line for line in map(str.strip, numbers) if " " in line]
        several = [line for line in spaced if not _GROUPED.fullmatch(line)]
        is_ragged = len(several) > max(1, len(spaced) / 2, len(numbers) / 10)
        return " " if is_ragged or len(spaced) > 0.8 * len(numbers) else ""

    def agreement(separator: str) -> float:
        widths = Counter(len(record) for record in _records(lines, separator))
        split = [count for width, count in widths.items() if width > 1]
        # Lines of differing lengths count for something: a row per system has them.
        return (max(split, default=0) + sum(split)) / 2 / max(1, widths.total())

    scores = {separator: agreement(separator) for separator in "\t;|,"}
    best = max(scores, key=lambda separator: scores[separator] - 0.05 * (separator == ","))
    if scores[best] <= 0.5 < agreement(" "):
        return " "
    return best if scores[best] > 0.2 else ""


def _well_formed(data: bytes, separator: str, width: int, line_count: int) -> tuple[SourceColumn, ...] | None:
    """The fast way. None if the quoting is broken, or a later line is longer than the first ones."""
    builders = [ColumnBuilder() for _ in range(width)]
    size = CELLS_PER_BLOCK // width + 1
    try:
        # A first line of full width, and a spare column, keep pandas from cutting or shifting long rows.
        with pd.read_csv(
            io.BytesIO(separator.encode() * width + b"\n" + data), sep=separator, header=None, dtype=object,
            na_filter=False, skip_blank_lines=False, skipinitialspace=True, chunksize=size,
            names=range(width + 1), index_col=False,
        ) as blocks:  # fmt: skip
            for index, block in zip(steps(range(line_count // size + 1), "Reading"), blocks, strict=False):
                *parts, spare = (cells.to_numpy()[index == 0 :] for _, cells in block.items())
                if "".join(spare.tolist()).strip():
                    return None
                for builder, cells in zip(builders, parts, strict=True):
                    builder.add_texts(cells)
    except pd.errors.ParserError:
        return None
    columns = [builder.finish() for builder in builders]
    if columns[0].codes.size < line_count:
        for column in columns:
            checkpoint()
            if any("\n" in text and _swallows_rows(text, separator, width) for text in column.texts):
                return None
    return tuple(columns)


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell of several lines looks like whole rows behind a quotation mark that was never closed."""
    return cell.count(separator) >= max(1, width - 1) * cell.count("\n") and any(
        re.search(r"\d", line) and separator in line for line in cell.split("\n")[1:]
    )


def _records(lines: Sequence[str], separator: str) -> Iterator[list[str]]:
    if not separator:
        yield from ([line.strip().strip('"')] for line in lines)
    elif separator == " ":
        yield from _spaced(lines)
    else:
        width = Counter(line.count(separator) + 1 for line in lines[:_SAMPLE_LINES]).most_common(1)
        index = 0
        while index < len(lines):
            record, used = _record(lines, index, separator, width[0][0])
            yield record
            index += used


def _record(lines: Sequence[str], index: int, separator: str, width: int) -> tuple[list[str], int]:
    """The record that starts at a line, and how many lines it takes."""
    plain = lines[index].split(separator, limits.MOST_COLUMNS)
    if '"' not in lines[index]:
        return plain, 1
    following = (lines[at] + "\n" for at in range(index, min(len(lines), index + _LONGEST_RECORD)))
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True)
    try:
        record = next(reader)
    except csv.Error:
        return plain, 1
    unclosed = record[-1].endswith("\n") and not lines[index + reader.line_num - 1].endswith('"')
    if unclosed or any("\n" in cell and _swallows_rows(cell, separator, width) for cell in record):
        return [cell.strip().strip('"') for cell in plain], 1
    return record, reader.line_num


def _spaced(lines: Sequence[str]) -> Iterator[list[str]]:
    """Cells that are aligned may hold single spaces; otherwise every space separates."""

    def at_spaces(line: str) -> list[str]:
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]

    def at_gaps(line: str) -> list[str]:
        return _WIDE_GAP.split(line.strip())

    head = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
    narrow, wide = (Counter(len(split(line)) for line in head) for split in (at_spaces, at_gaps))
    del wide[1]
    aligned = max(wide.values(), default=0) > max(narrow.values(), default=0)
    return map(at_gaps if aligned else at_spaces, lines)


def _ruled(lines: Sequence[str], encoding: str) -> Grid:
    """A list as SAP prints it. Its columns line up, so a bar inside a description does no harm."""
    outside: list[int] = []

    def records() -> Iterator[list[str]]:
        bars: list[int] = []
        for index, line in enumerate(map(str.strip, lines)):
            cells = line.removeprefix("|").removesuffix("|").split("|", limits.MOST_COLUMNS)
            if not line.startswith("|"):
                cells = [line]
                outside.extend([index] if line.strip("-=+_") else [])
            elif len(cells) >= len(bars) > 2 and all(line[at : at + 1] == "|" for at in bars):
                cells = [line[left + 1 : right] for left, right in pairwise(bars)]
            elif len(cells) > 1:
                bars = [found.start() for found in re.finditer(r"\|", line)]
            yield cells

    columns = columns_of(records())
    return Grid(
        columns, encoding=encoding, separator="|", furniture={"a page heading": np.array(outside, int)}
    )
