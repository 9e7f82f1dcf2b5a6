"""report.docx: the report with Word's own headings, tables, captions and equations, to edit or to merge."""

import io
from collections.abc import Iterator
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm
from lxml import etree

from chisui.deliver.documents import word_markup as markup
from chisui.deliver.documents.columns import columns_of
from chisui.deliver.documents.document import (
    Calculation,
    Document,
    Heading,
    Paragraph,
    Picture,
    Table,
)
from chisui.deliver.documents.typesetting import images
from chisui.deliver.documents.word_markup import KEEP, TAB, TWIPS, paragraph, run
from chisui.deliver.documents.word_styles import set_styles
from chisui.version import __version__

_CENTRED, _RIGHT, _NEW_PAGE = '<w:jc w:val="center"/>', '<w:jc w:val="right"/>', "<w:pageBreakBefore/>"
_SHEET_WIDTH = 380.0
"""On A3, mm."""


def _cover(document: Document) -> Iterator[str]:
    yield paragraph(run(document.report.project), "Subtitle", '<w:spacing w:before="2800"/>')
    yield paragraph(run(document.title), "Title")
    yield paragraph(run(document.subject), "Subtitle")
    yield paragraph(run(document.headline, document.ink), "Subtitle")
    yield paragraph(run(document.scope), look='<w:spacing w:after="1800"/><w:ind w:left="1100" w:right="1100"/>')
    yield from (paragraph(run(line), look=_CENTRED) for line in document.imprint)


def _contents(document: Document) -> Iterator[str]:
    """A field. Word adds the page numbers when it is updated."""
    yield paragraph(run(document.words["contents"]), "Subtitle", _NEW_PAGE)
    headings, counts = [b for b in document.blocks if isinstance(b, Heading) and b.level <= 2], [0, 0]
    for heading in headings:
        counts = [counts[0] + 1, 0] if heading.level == 1 else [counts[0], counts[1] + 1]
        number = ".".join(map(str, counts[: heading.level])) + " " if heading.numbered else ""
        start = markup.field_start('TOC \\o "1-2" \\h \\z') * (heading is headings[0])
        end = markup.FIELD_END * (heading is headings[-1])
        yield paragraph(start + run(number + heading.text) + end, f"TOC{heading.level}")


def _caption(word: str, number: int, text: str, look: str) -> str:
    return paragraph(
        run(f"{word} ") + markup.field(f"SEQ {word} \\* ARABIC", str(number)) + run(f"\u3000{text}"), "Caption", look
    )


def _table(table: Table, word: str) -> str:
    columns = columns_of(table.grid)
    style, keep = "ChisuiCell" if columns.size > 7 else "ChisuiDense", KEEP * columns.is_short
    rows = [[paragraph(run(text), style, KEEP + _CENTRED) for text in columns.header]]
    for number, (texts, inks) in enumerate(zip(columns.rows, columns.inks, strict=True), 1):
        look = keep * (number < len(columns.rows))
        cells = zip(texts, inks, columns.numeric, strict=True)
        rows.append([paragraph(run(text, ink), style, look + _RIGHT * is_number) for text, ink, is_number in cells])
    caption, note = _caption(word, table.number, table.grid.title, KEEP), paragraph(run(table.grid.note), "ChisuiNote")
    return caption + markup.table(columns.widths, rows, "ChisuiTable", has_header=True) + note


def _calculation(each: Calculation, where: str) -> Iterator[str]:
    yield paragraph(run(each.title) + TAB + run(each.clause), "ChisuiCheck")
    for line in each.equations:
        if line.label and line.label not in each.title:
            yield paragraph(run(line.label), "ChisuiCell", KEEP)
        indent = f'<w:ind w:left="{round(200 + 90 * line.indent)}"/>'
        yield paragraph(markup.equation(line.row, line.unit), "ChisuiFormula", indent)
    if each.legend:
        yield paragraph(run(where), "ChisuiCell", KEEP)
        legend = [(markup.symbol(known.symbol), run(known.meaning), run(known.value)) for known in each.legend]
        cells = [[paragraph(cell, "ChisuiCell") for cell in row] for row in legend]
        yield markup.table((18, 92, 60), cells, "ChisuiWorking")
    yield paragraph(markup.symbol(each.symbol) + run(f" {each.verdict}", each.ink), "ChisuiFormula")
    if each.remark:
        yield paragraph(run(each.remark), "ChisuiNote")


def _page(word: Any, sheet: bool) -> str:
    """The end of a section, on A4 or on A3 that lies on its side."""
    width, height = (round(size * TWIPS) for size in ((420, 297) if sheet else (210, 297)))
    side, top = (round(size * TWIPS) for size in ((20, 12) if sheet else (20, 22)))
    section = word.sections[0]._sectPr
    links = "".join(
        etree.tostring(link, encoding="unicode") for link in section.xpath("w:headerReference|w:footerReference")
    )
    return (
        f'<w:sectPr>{links}<w:pgSz w:w="{width}" w:h="{height}" w:orient="{"landscape" if sheet else "portrait"}"/>'
        f'<w:pgMar w:top="{top}" w:right="{side}" w:bottom="{top}" w:left="{side}" w:header="400" w:footer="400" '
        f'w:gutter="0"/>{"" if sheet else "<w:titlePg/>"}</w:sectPr>'
    )


def _body(document: Document, word: Any) -> Iterator[str]:
    words, pictures, has_sheet = document.words, iter(images(document)), False
    yield from _cover(document)
    yield from _contents(document)
    for count, block in enumerate(document.blocks):
        match block:
            case Heading():
                look = _NEW_PAGE * (block.new_page or not count)
                look += '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="0"/></w:numPr>' * (not block.numbered)
                yield paragraph(run(block.text), f"Heading{block.level}", look)
            case Paragraph():
                yield paragraph(run(block.text), look=KEEP * block.sticky)
            case Table():
                yield _table(block, words["table"])
            case Calculation():
                yield from _calculation(block, words["where"])
            case Picture():
                width = block.size[0] if block.number else _SHEET_WIDTH
                inline = word.part.new_pic_inline(io.BytesIO(next(pictures)), Mm(width), None)
                inline.docPr.set("id", str(count + 1))
                drawn = f"<w:r><w:drawing>{etree.tostring(inline, encoding='unicode')}</w:drawing></w:r>"
                if block.number:
                    yield paragraph(drawn, look=KEEP + _CENTRED)
                    yield _caption(words["figure"], block.number, block.caption, KEEP * block.sticky + _CENTRED)
                else:
                    yield paragraph("", look=_page(word, sheet=False)) + paragraph(drawn, "ChisuiCell", _CENTRED)
                    has_sheet = True
    yield _page(word, has_sheet)


def _parsed(content: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w', 'm', 'r')}>{content}</w:body>"))


def word_copy(document: Document) -> bytes:
    word = docx.Document()
    set_styles(word, document.say.lang)
    section = word.sections[0]
    section.header._element[:] = _parsed(paragraph(run(document.running) + TAB + run(document.title), "Header"))
    section.footer._element[:] = _parsed(paragraph(markup.field("PAGE", "1"), "Footer"))
    word.element.body[:] = _parsed("".join(_body(document, word)))
    facts = word.core_properties
    facts.title, facts.author, facts.last_modified_by, facts.comments = document.title, f"Chisui {__version__}", "", ""
    for date in facts._element.xpath("*[local-name()='created' or local-name()='modified']"):  # of the blank document
        facts._element.remove(date)
    for mode in word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    word.save(data := io.BytesIO())
    return data.getvalue()
