"""Tables of numbers, as CSV or xlsx, however Excel or a person saved them."""

import csv
import difflib
import io
import math
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from chisui_geometry.files import MEGABYTE, read_bytes, read_text
from chisui_geometry.message import InputError, Message, blame, msg, nearest
from chisui_geometry.request import fold
from chisui_geometry.section import Doubt

MAX_MEGABYTES, MAX_ROWS, MAX_COLUMNS = 20, 100_000, 200
LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_HEADER_WITHIN = 50
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_IRRELEVANT = re.compile(
    r"no\.?|id|index|node|point|name|station|y|z|elevation|level|date|notes?|remarks?|comments?|soil|soiltype|layer"
    r"|(節点|試料|計測点?)?番号|節点|測点|名称|[yz]座標|標高|日付|[計観]測日|測定日|備考|摘要|メモ|記事|土質(名|区分|記号)?|[地土]層名?"
)
"""Headings that name a row and give no value."""

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Column:
    name: str
    aliases: tuple[str, ...] = ()
    units: Mapping[str, float] = field(default_factory=lambda: LENGTHS)
    """Factors to the job's unit, by the name in the header."""
    required: bool = True
    """An optional column may also have blank cells."""
    notation: Callable[[str], float | None] | None = None
    """Reads what the trade writes in place of a number, and gives None for anything else."""


@dataclass(frozen=True)
class Table:
    lines: list[int]
    values: dict[str, list[float]]
    """By column name; NaN for a blank."""
    factors: dict[str, float]
    """By column name: what its unit made of the numbers that were typed."""
    unread: list[str]
    """The headings of the other columns that hold anything, and could matter."""
    headings: dict[str, str]
    """By column name, as folded."""


def read_table(path: Path, columns: Sequence[Column], sheet: str | None = None) -> Table:
    with blame(path):
        if path.suffix.lower() == ".xls":
            raise InputError(msg("The old Excel format is not read. Save it as .xlsx or CSV."))
        data = read_bytes(path, MAX_MEGABYTES)
        is_workbook = data.startswith(b"PK\3\4")
        readings = _sheets(data, sheet) if is_workbook else _splittings(read_text(path, MAX_MEGABYTES))
        found = {name: (rows, header) for name, rows in readings.items() if (header := _header(rows, columns))}
        if not found:
            raise _no_header(readings, columns)
        if is_workbook and len(found) > 1:
            problem = msg("Several sheets hold such a table ({names}). Name one with `sheet`.", names=", ".join(found))
            raise InputError(problem)
        rows, (start, places) = next(iter(found.values()))
        return _numbers(rows[start], rows[start + 1 :], places)


def _clean(cell: object) -> str:
    return "" if cell is None else fold(_INVISIBLE.sub("", str(cell)))


def _kept(rows: Sequence[Row]) -> list[Row]:
    if len(rows) > MAX_ROWS:
        raise InputError(msg("The table has over {n:,} rows. Thin it out.", n=MAX_ROWS))
    cleaned = [(number, [_clean(cell) for cell in cells]) for number, cells in rows]
    return [(number, cells) for number, cells in cleaned if any(cells) and not cells[0].startswith("# ")]


def _splittings(text: str) -> dict[str, list[Row]]:
    """The rows under each delimiter. Only the right one shows the header."""
    if text.count("\n") > MAX_ROWS:
        raise InputError(msg("The table has over {n:,} rows. Thin it out.", n=MAX_ROWS))
    text = text.replace("，", ",").replace("\u3000", " ")
    readings = {}
    for delimiter in (d for d in ",\t;|、 " if d in text):
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            readings[delimiter] = _kept([(reader.line_num, cells) for cells in reader])
        except csv.Error:
            continue
    return readings


def _sheets(data: bytes, name: str | None) -> dict[str, list[Row]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > 5 * MAX_MEGABYTES * MEGABYTE:
                raise InputError(msg("The workbook is too large once unpacked. Save the one sheet as CSV."))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        if name is not None and name not in book.sheetnames:
            raise InputError(msg('There is no sheet "{name}". {hint}', name=name, hint=nearest(name, book.sheetnames)))
        readings = {}
        for sheet in (s for s in book.worksheets if name in (None, s.title)):
            sheet.reset_dimensions()
            rows = zip(range(1, MAX_ROWS + 2), sheet.iter_rows(values_only=True), strict=False)
            readings[sheet.title] = _kept([(number, list(cells[:MAX_COLUMNS])) for number, cells in rows])
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise InputError(msg("The workbook is damaged. Open it in Excel and save it again.")) from error
    return readings


def _split(heading: str) -> tuple[str, str]:
    """A heading's name and unit: "沈下量 (mm)", "settlement[cm]", "x_m"."""
    heading = heading.lstrip("# ")
    found = re.fullmatch(r"(.*?)\s*[(\[【<](?:単位\s*:?)?\s*([^()\[\]]*?)\s*[)\]】>]", heading, re.S)
    found = found or re.fullmatch(r"(.+?)[\s_/:]+([cm]?m|%|ft|in|km)", heading, re.S)
    found = found or re.fullmatch(r"(.*[^\x00-\x7f][a-zδ]??)([cm]?m)", heading, re.S)
    name, unit = found.groups() if found else (heading, "")
    return re.sub(r"[\s_-]", "", name), unit


def _names(heading: str, column: Column) -> bool:
    """A symbol may follow a Japanese name, as in 沈下量S."""
    name, known = _split(heading)[0], [_split(fold(n))[0] for n in (column.name, *column.aliases)]
    return name in known or any(not k.isascii() and re.fullmatch(re.escape(k) + "[a-zδ]{1,3}", name) for k in known)


def _header(rows: list[Row], columns: Sequence[Column]) -> tuple[int, dict[int, Column]] | None:
    for start, (number, cells) in enumerate(rows[:_HEADER_WITHIN]):
        places = {i: c for i, cell in enumerate(cells[:MAX_COLUMNS]) for c in columns if _names(cell[:80], c)}
        names = [column.name for column in places.values()]
        if all(column.name in names for column in columns if column.required):
            if twice := next((name for name in names if names.count(name) > 1), None):
                problem = msg("Two columns give {name}. Keep one case in a table.", name=twice)
                raise InputError(problem, msg("line {n}", n=number))
            _refuse_misspelt(rows[start], places, [column for column in columns if column.name not in names])
            for _, above in rows[:start]:
                if stated := re.search(r"(?:単位|units?)\s*[:=]?\s*([cm]m)\b", " ".join(above)):
                    _refuse_loose_unit(rows, start, places, stated[1])
            return start, places
    return None


def _refuse_misspelt(header: Row, places: dict[int, Column], absent: Sequence[Column]) -> None:
    """An optional column would otherwise be dropped without a word."""
    known = [name for column in absent for name in (column.name, *column.aliases)]
    for i, cell in enumerate(header[1][:MAX_COLUMNS]):
        if i not in places and (close := difflib.get_close_matches(_split(cell[:80])[0], known, 1, 0.8)):
            problem = msg(
                '"{text}" is no column. Head it "{name}", or name it quite otherwise.', text=cell[:40], name=close[0]
            )
            raise InputError(problem, msg("line {n}", n=header[0]))


def _refuse_loose_unit(rows: list[Row], start: int, places: dict[int, Column], unit: str) -> None:
    below = rows[start + 1][1] if start + 1 < len(rows) else []
    if not any(_split(rows[start][1][i])[1] for i in places) and not any(
        cell.strip("()[]") in LENGTHS for cell in below
    ):
        problem = msg(
            'A title says {unit}, but not of which columns. Put it in each heading, as "name ({unit})".', unit=unit
        )
        raise InputError(problem, msg("line {n}", n=rows[start][0]))


def _no_header(readings: dict[str, list[Row]], columns: Sequence[Column]) -> InputError:
    rows = [row for rows in readings.values() for row in rows[:_HEADER_WITHIN]] or [(1, [])]
    number, cells = max(
        rows, key=lambda row: sum(any(_names(c[:80], k) for c in row[1][:MAX_COLUMNS]) for k in columns)
    )
    lacking = [c for c in columns if c.required and not any(_names(cell[:80], c) for cell in cells[:MAX_COLUMNS])]
    wanted = ", ".join(f"{c.name} ({' / '.join(c.aliases[:2])})" for c in lacking)
    problem = msg(
        "The header lacks {wanted}; it has: {found}. Name the columns so.", wanted=wanted, found=", ".join(cells)[:120]
    )
    return InputError(problem, msg("line {n}", n=number))


def _unread(header: Row, rows: list[Row], places: dict[int, Column]) -> list[str]:
    """A column with no heading counts only if it holds numbers, and does more than number the rows."""
    unread = []
    for i, heading in enumerate(header[1][:MAX_COLUMNS]):
        cells = [row[i] for _, row in rows if i < len(row) and row[i] not in ("", "-")]
        if i in places or not cells or _IRRELEVANT.fullmatch(_split(heading[:80])[0]):
            continue
        counts_rows = any(cells == [str(n) for n in range(start, start + len(cells))] for start in (0, 1))
        if heading or (not counts_rows and any(re.fullmatch(r"[-+\d.,e]+", cell) for cell in cells)):
            unread.append(heading[:40] or f"#{i + 1}")
    return unread


def unread_columns(table: Table, file: str, key: str) -> list[Doubt]:
    text = msg(
        "The columns {names} of {file} are not read. Head them as the manual does, or delete them.",
        names=", ".join(table.unread[:10]),
        file=file,
    )
    return [Doubt("unread-column", text, key)] if table.unread else []


def _numbers(header: Row, rows: list[Row], places: dict[int, Column]) -> Table:
    units = {i: _split(header[1][i])[1] for i in places}
    first = {i: cell.strip("()[] ") for i, cell in enumerate(rows[0][1] if rows else []) if i in places}
    if any(cell in (*places[i].units, "-") for i, cell in first.items()) and not any(
        re.search(r"\d", c) for c in first.values()
    ):
        units, rows = {i: unit or first.get(i, "").strip("-") for i, unit in units.items()}, rows[1:]
    for i, unit in units.items():
        if unit and unit not in places[i].units:
            problem = msg(
                '"{unit}" is no unit of {name}. {hint}',
                unit=unit,
                name=places[i].name,
                hint=nearest(unit, places[i].units),
            )
            raise InputError(problem, msg("line {n}", n=header[0]))
    if not rows:
        raise InputError(msg("The table has no rows below its header."), msg("line {n}", n=header[0]))
    cells = [cell for _, row in rows for i, cell in enumerate(row) if i in places]
    decimal_comma = any(re.fullmatch(r"[-+]?(0,\d+|[\d.]+,(\d{1,2}|\d{4,})|\d{4,},\d+)(e.*)?", cell) for cell in cells)
    decimal_point = any("." in cell for cell in cells)
    factors = {column.name: column.units.get(units[i], 1.0) for i, column in places.items()}
    table = Table(
        [number for number, _ in rows],
        {name: [] for name in factors},
        factors,
        _unread(header, rows, places),
        {column.name: header[1][i] for i, column in places.items()},
    )
    for number, row in rows:
        if any(re.fullmatch(r"[-+\d.]+", cell) for cell in row[len(header[1]) :]):
            problem = msg("This row has more numbers than the header has columns. Check for decimal commas.")
            raise InputError(problem, msg("line {n}", n=number))
        for i, column in places.items():
            text = row[i] if i < len(row) else ""
            place = msg("line {n}, column {name}", n=number, name=column.name)
            blank = text in ("", "-") and not column.required
            value = column.notation(text) if column.notation else None
            if value is None:
                value = math.nan if blank else _number(text, decimal_comma, decimal_point, place)
            table.values[column.name].append(value * factors[column.name])
    return table


def _number(text: str, decimal_comma: bool, decimal_point: bool, place: Message) -> float:
    plain = re.sub(r"^[▲△ー]|^\((?=.*\)$)", "-", text.removeprefix("'")).rstrip(")" if text.startswith("(") else "")
    plain = re.sub(r"(?<=\d) (?=\d{3}\b)", "", plain)
    if decimal_comma:
        plain = re.sub(r"\.(?=\d{3}[.,])", "", plain).replace(".", "?").replace(",", ".")
    elif decimal_point and re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", plain):
        plain = plain.replace(",", "")
    if re.fullmatch(r"[-+]?(\d{1,15}\.?\d*|\.\d+)(e[-+]?\d{1,2})?", plain):
        return float(plain)
    if not text:
        raise InputError(msg("The cell is empty. Fill it in, or delete the row."), place)
    raise InputError(
        msg('"{text}" is not a plain number. Write it as 1234.5, and delete rows of notes.', text=text[:40]), place
    )
