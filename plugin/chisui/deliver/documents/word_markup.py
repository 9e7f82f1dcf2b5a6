"""The pieces of WordprocessingML that the Word copy is put together from. All text is escaped here."""

import re
from collections.abc import Iterable, Sequence
from xml.sax.saxutils import escape

from chisui.deliver.documents.mathematics import Fenced, Fraction, Name, Node, Operator, Plain, Power, Root, Row, Symbol
from chisui_geometry.marks import COLOURS, Ink

TWIPS = 1440 / 25.4
"""To a millimetre."""
_BARRED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def run(text: str, ink: Ink = Ink.PLAIN, look: str = "") -> str:
    if not text:
        return ""
    colour = "" if ink is Ink.PLAIN else f'<w:color w:val="{COLOURS[ink][1:]}"/>'
    lines = (f'<w:t xml:space="preserve">{line}</w:t>' for line in escape(_BARRED.sub(" ", text)).split("\n"))
    return f"<w:r>{f'<w:rPr>{colour}{look}</w:rPr>' if colour or look else ''}{'<w:br/>'.join(lines)}</w:r>"


def paragraph(content: str, style: str = "Normal", look: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{look}</w:pPr>{content}</w:p>'


def field_start(code: str) -> str:
    return (
        f'<w:r><w:fldChar w:fldCharType="begin"/></w:r><w:r><w:instrText xml:space="preserve"> {escape(code)} '
        '</w:instrText></w:r><w:r><w:fldChar w:fldCharType="separate"/></w:r>'
    )


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
KEEP, TAB = "<w:keepNext/>", "<w:r><w:tab/></w:r>"


def field(code: str, shown: str) -> str:
    return field_start(code) + run(shown) + FIELD_END


def table(widths: Sequence[float], rows: Iterable[Sequence[str]], style: str, has_header: bool = False) -> str:
    """Widths are in millimetres, and each cell is its paragraphs."""
    twips = [round(width * TWIPS) for width in widths]
    parts = [
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        '<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>',
        *(f'<w:gridCol w:w="{width}"/>' for width in twips),
        "</w:tblGrid>",
    ]
    for number, cells in enumerate(rows):
        is_header = has_header and not number
        shade = '<w:shd w:val="clear" w:color="auto" w:fill="EBEBEB"/>' * is_header
        is_tall = any(len(cell) > 3000 for cell in cells)
        parts.append(f"<w:tr><w:trPr>{'<w:cantSplit/>' * (not is_tall)}{'<w:tblHeader/>' * is_header}</w:trPr>")
        parts += (
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}<w:vAlign w:val="center"/></w:tcPr>{cell}</w:tc>'
            for width, cell in zip(twips, cells, strict=True)
        )
        parts.append("</w:tr>")
    return "".join([*parts, "</w:tbl>"])


def equation(row: Row, unit: str) -> str:
    """A Word equation, flush left."""
    if isinstance(row[0], Operator):  # LibreOffice wants something on the left of every sign
        row = (Plain(row[0].text + " "), *row[1:])
    if unit:
        row = (*row, Plain(unit if unit == "°" else f" {unit}"))
    return (
        f'<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr><m:oMath>{_row(row)}</m:oMath></m:oMathPara>'
    )


def _row(row: Row) -> str:
    return "".join(map(_node, row))


def _letters(text: str, look: str = "") -> str:
    font = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
    return f'<m:r>{look}{font}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _node(node: Node) -> str:
    match node:
        case Name(text):
            return _node(Plain(f"{text} "))
        case Plain(text):
            return _letters(text, "<m:rPr><m:nor/></m:rPr>")
        case Operator(text):
            return _letters({"−": "-", "·": "⋅"}.get(text, text))
        case Symbol(letters, below, mark):
            base = _letters(letters) + (_node(Plain(mark)) if mark else "")
            return f"<m:sSub><m:e>{base}</m:e><m:sub>{_node(Plain(below))}</m:sub></m:sSub>" if below else base
        case Fraction(above, below):
            return f"<m:f><m:num>{_row(above)}</m:num><m:den>{_row(below)}</m:den></m:f>"
        case Power(base, exponent):
            return f"<m:sSup><m:e>{_row(base)}</m:e><m:sup>{_row(exponent)}</m:sup></m:sSup>"
        case Root(inside):
            return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{_row(inside)}</m:e></m:rad>'
        case Fenced(inside, fences):
            marks = f'<m:begChr m:val="{fences[0]}"/><m:endChr m:val="{fences[1]}"/>'
            return f"<m:d><m:dPr>{marks}</m:dPr><m:e>{_row(inside)}</m:e></m:d>"


def symbol(row: Row) -> str:
    """As text, for a legend."""
    parts = []
    for node in row:
        if isinstance(node, Symbol):
            parts += [
                run(node.letters, look="<w:i/>"),
                run(node.mark),
                run(node.below, look='<w:vertAlign w:val="subscript"/>'),
            ]
        elif isinstance(node, Fenced):
            parts += [run(node.fences[0]), symbol(node.inside), run(node.fences[1])]
        elif isinstance(node, Plain | Name | Operator):
            parts.append(run(node.text))
    return "".join(parts)
