"""LandXML 1.0 to 2.0 and its Japanese profile, J-LandXML: the TIN surfaces and the horizontal alignments."""

import codecs
import math
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, SubElement

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser
from numpy.typing import NDArray

from chisui_geometry.alignment import (
    GAP,
    MAX_COORDINATE,
    MAX_PIECES,
    SAME,
    Alignment,
    Piece,
    Point,
    bearing,
    broken_stations,
    joined,
    lines,
    no_start_station,
    other_transition,
    place_of_piece,
)
from chisui_geometry.files import MEGABYTE, judge_encoding, read_bytes
from chisui_geometry.ifc.mesh import MAX_TRIANGLES, Mesh
from chisui_geometry.message import InputError, Message, blame, msg

MAX_MEGABYTES = 200
MAX_NESTING = 50
MAX_RECORDS = 500_000
"""Of the elements that are kept: named points, surfaces and the parts of alignments."""
_CHUNK = 8 * MEGABYTE
_METRES = {
    "millimeter": 0.001,
    "centimeter": 0.01,
    "meter": 1.0,
    "kilometer": 1000.0,
    "inch": 0.0254,
    "foot": 0.3048,
    "feet": 0.3048,
    "internationalfoot": 0.3048,
    "ussurveyfoot": 1200 / 3937,
    "mile": 1609.344,
    "miles": 1609.344,
}
_RECORDS = {"Units", "CoordinateSystem", "CgPoint", "Alignment"}
_PASSED_OVER = {"Profile", "CrossSects", "Cant", "Superelevation", "SourceData", "Watersheds"}


@dataclass(frozen=True)
class LandXml:
    """In metres, with x the easting, y the northing and z the elevation."""

    surfaces: dict[str, Mesh] = field(default_factory=dict)
    alignments: list[Alignment] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    refused: dict[str, Message] = field(default_factory=dict)
    """The alignments that cannot be used, each with its reason and remedy."""


def is_landxml(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            head = stream.read(1 << 16)
    except OSError:
        return False
    text = re.sub(r"(?s)<!--.*?(-->|\Z)", "", head.decode(judge_encoding(head), "replace")).lstrip("\ufeff \t\r\n")
    root = re.search(r"<(?![?!])([^\s/>]+)", text)
    return text.startswith("<") and root is not None and root[1].rpartition(":")[2] == "LandXML"


def read_landxml(path: Path) -> LandXml:
    with blame(path):
        content, found = _parse(read_bytes(path, MAX_MEGABYTES)), LandXml()
        scale = _scale(content.records, found.warnings if content.tins else [])
        points = _Points(content.records, scale[0])
        for name, tin in zip(_unique([tin.name for tin in content.tins]), content.tins, strict=True):
            if tin.triangles or tin.quads:
                found.surfaces[name] = tin.mesh(name, points, scale)
            else:
                found.warnings.append(msg('The surface "{name}" has no visible faces and was left out.', name=name))
        if content.cross_sections and not found.surfaces:
            problem = msg("The file has cross sections but no TIN surface. Export the levee and ground as surfaces.")
            raise InputError(problem, "<CrossSects>")
        elements = content.records.findall("Alignment")
        if not elements and not found.surfaces:
            raise InputError(msg("The file has no TIN surface and no alignment. Export it with both."), "<LandXML>")
        names = _unique([element.get("name", "").strip() or "Alignment" for element in elements])
        for name, element in zip(names, elements, strict=True):
            try:
                found.alignments.append(_alignment(name, element, points, found.warnings))
            except InputError as error:
                found.refused[name] = msg("{place}: {problem}", place=error.place, problem=error.message)
        found.warnings.extend(_datums(content.records))
    return found


def _unique(names: list[str]) -> Iterator[str]:
    taken, seen = set(names), Counter[str]()
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def _numbers(text: str, *counts: int) -> list[float]:
    try:
        values = list(map(float, text.split()))
    except ValueError:
        values = []
    if not values or (counts and len(values) not in counts) or "_" in text or not math.isfinite(sum(values)):
        problem = msg('"{text}" is not the number or numbers expected here. Export it again.', text=text.strip()[:60])
        raise InputError(problem)
    return values


def _too_many() -> InputError:
    return InputError(msg("The surfaces have over {n:,} triangles. Export a smaller part.", n=MAX_TRIANGLES), "<Faces>")


class _Points:
    """Coordinates that stand in an element, or in the CgPoint that its pntRef names."""

    def __init__(self, records: Element, metres: float) -> None:
        self.metres = metres
        self._named: dict[str, Element | None] = {}
        for point in records.iter("CgPoint"):
            if (name := point.get("name")) is None:
                continue
            earlier = self._named.setdefault(name, point)
            if earlier is None or not (text := (point.text or "").split()):
                continue
            self._named[name] = point if (earlier.text or "").split() in ([], text) else None

    def text(self, element: Element) -> str:
        for _ in range(MAX_NESTING):
            if (text := (element.text or "").strip()) or (name := element.get("pntRef")) is None:
                return text
            if (target := self._named.get(name)) is None:
                break
            element = target
        raise InputError(_unknown_point(element.get("pntRef", "")))

    def plan(self, parent: Element, tag: str) -> Point:
        if len(found := parent.findall(tag)) != 1:
            raise InputError(_lacking(f"<{tag}>"))
        north, east, *_ = _numbers(self.text(found[0]), 2, 3)
        return east * self.metres, north * self.metres

    def length(self, element: Element, attribute: str) -> float | None:
        text = element.get(attribute, "").strip()
        return _numbers(text, 1)[0] * self.metres if text else None


def _unknown_point(name: object) -> Message:
    return msg('The point "{name}" is not defined, or is defined twice. Export it again.', name=str(name)[:40])


def _lacking(what: str) -> Message:
    return msg("{what} is missing or not valid. Export it again.", what=what)


class _Tin:
    """A surface as it is parsed, in compact arrays."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.ids, self.coordinates = array("q"), array("d")
        self.triangles, self.quads = array("q"), array("q")
        self.referring: dict[int, Element] = {}

    def add_point(self, attributes: dict[str, str], text: str) -> None:
        if "pntRef" in attributes and not text.strip():
            self.referring[len(self.ids)], text = Element("P", attributes), "0 0 0"
        self.coordinates.extend(_numbers(text, 3))
        try:
            self.ids.append(int(attributes["id"]))
        except (KeyError, ValueError, OverflowError):
            raise InputError(_lacking("<P id>")) from None

    def add_face(self, attributes: dict[str, str], text: str) -> int:
        """How many triangles it gives."""
        hidden, corners = attributes.get("i", "0").strip(), text.split(maxsplit=4)
        if hidden in ("1", "true"):
            return 0
        if hidden not in ("0", "false") or len(corners) not in (3, 4):
            raise InputError(_lacking("<F>"))
        try:
            (self.triangles if len(corners) == 3 else self.quads).extend(map(int, corners))
        except (ValueError, OverflowError):
            raise InputError(_lacking("<F>")) from None
        return len(corners) - 2

    def mesh(self, name: str, points: _Points, scale: tuple[float, float, float]) -> Mesh:
        try:
            given = np.asarray(self.coordinates).reshape(-1, 3)
            for row, element in self.referring.items():
                given[row] = _numbers(points.text(element), 3)
            if not len(given) or np.abs(given).max() * max(scale) >= MAX_COORDINATE:
                raise InputError(_lacking("<Pnts>"))
            ids, first, rows = np.unique(self.ids, return_index=True, return_inverse=True)
            if (clash := (given[first[rows]] != given).any(axis=1)).any():
                raise InputError(_unknown_point(self.ids[int(clash.argmax())]))
            vertices = given[first][:, [1, 0, 2]] * scale
            quads = _rows(ids, self.quads).reshape(-1, 4)
            faces = np.vstack([_rows(ids, self.triangles).reshape(-1, 3), _split(quads, vertices)])
        except InputError as error:
            raise InputError(error.message, msg("surface {name}", name=name)) from None
        used = np.bincount(faces.ravel(), minlength=len(vertices)) > 0
        return Mesh(vertices[used], (np.cumsum(used) - 1)[faces])


def _rows(ids: NDArray[np.int64], corners: "array[int]") -> NDArray[np.int64]:
    rows = np.searchsorted(ids[:-1], wanted := np.asarray(corners))
    if (absent := ids[rows] != wanted).any():
        raise InputError(_unknown_point(wanted[absent][0]))
    return rows


def _split(quads: NDArray[np.int64], vertices: NDArray[np.float64]) -> NDArray[np.int64]:
    """Along the diagonal from the first corner, unless that lies outside the quad."""
    side, diagonal, other = (vertices[quads[:, k]] - vertices[quads[:, 0]] for k in (1, 2, 3))
    folded = (np.cross(side, diagonal)[:, 2] * np.cross(diagonal, other)[:, 2]) < 0
    return np.where(folded[:, None], np.roll(quads, 1, axis=1), quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


class _Content:
    """The parser's target. It keeps a tree of the few records that are read, and no element of a surface."""

    def __init__(self) -> None:
        self.records = Element("LandXML")
        self.tins: list[_Tin] = []
        self.cross_sections = False
        self._tags: list[str] = []
        self._open: list[Element] = []
        self._tin: _Tin | None = None
        self._text: list[str] | None = None
        self._attributes: dict[str, str] = {}
        self._passing = self._kept = self._triangles = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        if not self._tags and tag != "LandXML":
            raise InputError(msg("This XML holds {tag}, not LandXML. Export it as LandXML.", tag=tag[:60]))
        if len(self._tags) >= MAX_NESTING:
            raise InputError(msg("The XML is nested over {n} deep. Export it again.", n=MAX_NESTING))
        if self._text is not None and not self._open:
            raise InputError(_lacking(f"<{self._tags[-1]}>"))
        self._tags.append(tag)
        if self._passing or tag in _PASSED_OVER:
            self._passing += 1
            self._text = None
            self.cross_sections |= tag == "CrossSect"
        elif self._open or tag in _RECORDS:
            self._open.append(SubElement(self._open[-1] if self._open else self.records, tag, attributes))
            self._text = []
            self._kept += 1
        elif tag in ("P", "F") and self._tin:
            self._text, self._attributes = [], attributes
            self._kept += "pntRef" in attributes
        elif tag == "Surface":
            self._tin = _Tin(attributes.get("name", "").strip() or tag)
            self.tins.append(self._tin)
            self._kept += 1
        if self._kept > MAX_RECORDS:
            problem = msg("The file has over {n:,} named points and alignment parts. Export fewer.", n=MAX_RECORDS)
            raise InputError(problem)

    def data(self, text: str) -> None:
        if self._text is not None:
            self._text.append(text)

    def end(self, _: str) -> None:
        tag, text, self._text = self._tags.pop(), "".join(self._text or ()), None
        if self._passing:
            self._passing -= 1
        elif self._open:
            self._open.pop().text = text
        elif tag == "P" and self._tin:
            self._tin.add_point(self._attributes, text)
        elif tag == "F" and self._tin:
            self._triangles += self._tin.add_face(self._attributes, text)
            if self._triangles > MAX_TRIANGLES:
                raise _too_many()
        elif tag == "Surface":
            self._tin = None


def _parse(data: bytes) -> _Content:
    if data.count(b"<F>") + data.count(b"<F n=") > MAX_TRIANGLES:
        raise _too_many()
    # The text is decoded by its bytes, since the declaration may be wrong.
    encoding = judge_encoding(data)
    if not encoding.startswith("utf") and re.match(rb"(?i)\s*<\?xml[^>]{0,100}euc-jp", data[:200]):
        encoding = "euc_jis_2004"
    decoder, content = codecs.getincrementaldecoder(encoding)("replace"), _Content()
    parser = DefusedXMLParser(target=content, forbid_dtd=True)
    expat = parser.parser
    try:
        for at in range(0, len(data), _CHUNK):
            text = decoder.decode(data[at : at + _CHUNK], last := at + _CHUNK >= len(data))
            if at == 0:
                text = re.sub(r"^\ufeff*(\s*)<\?xml[^>\n]*\?>", r"\1", text)
            parser.feed(text.rstrip("\x1a\0") if last else text)
        parser.close()
    except ParseError as error:
        problem = msg("The XML is damaged or cut short here. Export it again.")
        raise InputError(problem, msg("line {n}", n=error.position[0])) from None
    except DefusedXmlException:
        problem = msg("The XML has a DOCTYPE, which is not read. Remove it.")
        raise InputError(problem, msg("line {n}", n=expat.CurrentLineNumber)) from None
    except InputError as error:
        raise InputError(error.message, msg("line {n}", n=expat.CurrentLineNumber)) from None
    return content


def _scale(records: Element, warnings: list[Message]) -> tuple[float, float, float]:
    """Metres to the unit of each coordinate."""
    systems = [*records.findall("Units/Metric"), *records.findall("Units/Imperial")]
    stated = {(system.get("linearUnit", "").strip(), system.get("elevationUnit", "").strip()) for system in systems}
    linear, elevation = stated.pop() if len(stated) == 1 else ("", "")
    plan, height = _METRES.get(linear.lower()), _METRES.get((elevation or linear).lower())
    if plan is None or height is None:
        raise InputError(msg("The file does not state one known unit of length. Export it in metres."), "<Units>")
    if plan != 1 and not elevation:
        warnings.append(msg("The file states no elevationUnit, so elevations were read in {unit}.", unit=linear))
    return plan, plan, height


def _datums(records: Element) -> Iterator[Message]:
    """River works often use a datum of their own, such as A.P. or Y.P."""
    for system in records.iterfind("CoordinateSystem"):
        datum = system.get("verticalDatum", "").strip()
        if re.sub(r"\W", "", datum).upper() not in ("", "TP"):
            yield msg(
                "The file's elevations are above {datum} and were not converted. Give the job's levels above it too.",
                datum=datum[:40],
            )


def _alignment(name: str, element: Element, points: _Points, warnings: list[Message]) -> Alignment:
    pieces: list[Piece] = []
    ends: list[Point] = []
    numbers: list[int] = []
    place = msg("alignment {name}", name=name)
    try:
        start, length = points.length(element, "staStart"), points.length(element, "length")
        for equation in element.iter("StaEquation"):
            ahead, *others = (points.length(equation, key) for key in ("staAhead", "staInternal", "staBack"))
            behind = [station for station in others if station is not None]
            falling = equation.get("staIncrement") == "decreasing"
            if falling or ahead is None or not behind or any(abs(ahead - station) > SAME for station in behind):
                raise InputError(broken_stations())
        parts = [part for part in element.iterfind("CoordGeom/*") if part.tag != "Feature"]
        if start is None and parts:
            start = points.length(parts[0], "staStart")
        for number, part in enumerate(parts[: MAX_PIECES + 1], 1):
            place = place_of_piece(name, number)
            for piece, end in _pieces(part, points, pieces[-1] if pieces else None):
                pieces.append(piece)
                ends.append(end)
                numbers.append(number)
    except InputError as error:
        raise InputError(error.message, place) from None
    alignment = joined(name, pieces, start or 0.0, ends, numbers)
    if start is None:
        warnings.append(no_start_station(name))
    if length and abs(length - (drawn := alignment.end - alignment.start)) > GAP:
        warnings.append(
            msg(
                'The alignment "{name}" is said to be {stated:.3f} m long, but its pieces make {drawn:.3f} m. '
                "Stations follow the pieces.",
                name=name,
                stated=length,
                drawn=drawn,
            )
        )
    return alignment


def _pieces(part: Element, points: _Points, before: Piece | None) -> list[tuple[Piece, Point]]:
    """Each with its stated end. Stated lengths and radii are used, so that the end checks them."""
    kind = part.get("spiType", "clothoid").strip() if part.tag == "Spiral" else part.tag
    if kind.lower() not in ("line", "curve", "clothoid", "irregularline"):
        raise InputError(other_transition(kind))
    start, end, length = points.plan(part, "Start"), points.plan(part, "End"), points.length(part, "length")
    if part.tag == "Line":
        return [(Piece(start, bearing(start, end), math.dist(start, end) if length is None else length), end)]
    if part.tag == "IrregularLine":
        sides = lines([start, *_listed(part, points.metres), end][: MAX_PIECES + 2])
        return [(side, side.end) for side in sides]
    if (sign := {"ccw": 1, "cw": -1}.get(part.get("rot", "").strip().lower())) is None:
        raise InputError(_lacking("rot"))
    if part.tag == "Curve":
        centre = points.plan(part, "Center")
        if (radius := abs(points.length(part, "radius") or math.dist(centre, start))) < SAME:
            raise InputError(_lacking("radius"))
        if length is None:
            length = radius * (sign * (bearing(centre, end) - bearing(centre, start)) % math.tau)
        return [(Piece(start, bearing(centre, start) + sign * math.pi / 2, length, (sign / radius,) * 2), end)]
    if length is None:
        raise InputError(_lacking("length"))
    if part.find("PI") is None and before and before.length > 0:
        with np.errstate(all="ignore"):
            heading = float(before.direction(before.length))
    else:
        heading = bearing(start, points.plan(part, "PI"))
    first, last = (sign * _curvature(part, key, points) for key in ("radiusStart", "radiusEnd"))
    return [(Piece(start, heading, length, (first, last)), end)]


def _curvature(part: Element, attribute: str, points: _Points) -> float:
    """Programs write a straight end as INF or as 0."""
    if part.get(attribute, "").strip().lstrip("+-").upper() in ("INF", "INFINITY"):
        return 0.0
    if (radius := points.length(part, attribute)) is None:
        raise InputError(_lacking(attribute))
    return 1 / abs(radius) if radius else 0.0


def _listed(part: Element, metres: float) -> list[Point]:
    for tag, width in (("PntList2D", 2), ("PntList3D", 3)):
        if (text := part.findtext(tag)) is not None:
            if len(values := _numbers(text)) % width:
                break
            return [(e * metres, n * metres) for n, e in zip(values[::width], values[1::width], strict=True)]
    raise InputError(_lacking("<PntList2D>"))
