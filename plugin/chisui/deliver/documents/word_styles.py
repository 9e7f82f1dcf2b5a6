"""The styles of the Word copy. Headings and captions have Word's own, so that they take on those of another volume."""

from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

NUMBERING = 90
_PARAGRAPHS = {
    "Normal": ("Normal", 9.5, '<w:spacing w:after="120"/>'),
    "Title": ("Title", 26, '<w:spacing w:before="240" w:after="240"/><w:jc w:val="center"/>'),
    "Subtitle": ("Subtitle", 14, '<w:spacing w:after="360"/><w:jc w:val="center"/>'),
    "Caption": ("caption", 8.5, '<w:spacing w:before="160" w:after="80"/>'),
    "Header": ("header", 7.5, '<w:tabs><w:tab w:val="right" w:pos="9638"/></w:tabs>'),
    "Footer": ("footer", 9, '<w:jc w:val="center"/>'),
    "TOC1": ("toc 1", 9.5, '<w:spacing w:before="80" w:after="0"/>'),
    "TOC2": ("toc 2", 9, '<w:spacing w:after="0"/><w:ind w:left="280"/>'),
    "ChisuiCheck": (
        "Chisui Check",
        9.5,
        '<w:keepNext/><w:tabs><w:tab w:val="right" w:pos="9638"/></w:tabs><w:spacing w:before="240" w:after="60"/>',
    ),
    "ChisuiCell": ("Chisui Cell", 8, '<w:spacing w:after="0"/>'),
    "ChisuiDense": ("Chisui Dense Cell", 6.5, '<w:spacing w:after="0"/>'),
    "ChisuiFormula": ("Chisui Formula", 9, '<w:spacing w:before="20" w:after="20"/>'),
    "ChisuiNote": ("Chisui Note", 7.5, '<w:spacing w:before="40" w:after="120"/>'),
}
_HEADINGS = (14, 11.5, 10)
_RULES = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:color="969696"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)
_MARGINS = "".join(
    f'<w:{side} w:w="{size}" w:type="dxa"/>'
    for side, size in (("top", 20), ("left", 45), ("bottom", 20), ("right", 45))
)


def _paragraph(key: str, name: str, size: float, look: str) -> str:
    base = '<w:basedOn w:val="Normal"/>' if key != "Normal" else ""
    return (
        f'<w:style w:type="paragraph" w:styleId="{key}" w:default="{int(not base)}"><w:name w:val="{name}"/>{base}'
        f'<w:qFormat/><w:pPr>{look}</w:pPr><w:rPr><w:sz w:val="{round(2 * size)}"/></w:rPr></w:style>'
    )


def set_styles(word: Any, lang: str) -> None:
    """In place of all that the blank document has."""
    fonts = '<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:eastAsia="MS Gothic" w:cs="Arial"/>'
    language = f'<w:lang w:val="{"ja-JP" if lang == "ja" else "en-GB"}" w:eastAsia="ja-JP"/>'
    styles = [f"<w:docDefaults><w:rPrDefault><w:rPr>{fonts}{language}</w:rPr></w:rPrDefault></w:docDefaults>"]
    styles += [_paragraph(key, *look) for key, look in _PARAGRAPHS.items()]
    levels = []
    for level, size in enumerate(_HEADINGS):
        look = (
            f'<w:keepNext/><w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{NUMBERING}"/></w:numPr>'
            f'<w:spacing w:before="{400 - 80 * level}" w:after="140"/><w:outlineLvl w:val="{level}"/>'
        )
        styles.append(_paragraph(f"Heading{level + 1}", f"heading {level + 1}", size, look))
        levels.append(
            f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
            f'<w:pStyle w:val="Heading{level + 1}"/><w:suff w:val="space"/>'
            f'<w:lvlText w:val="{"%1.%2.%3"[: 3 * level + 2]}"/></w:lvl>'
        )
    for key, rules in (("ChisuiTable", f"<w:tblBorders>{_RULES}</w:tblBorders>"), ("ChisuiWorking", "")):
        styles.append(
            f'<w:style w:type="table" w:styleId="{key}"><w:name w:val="{key}"/>'
            f"<w:tblPr>{rules}<w:tblCellMar>{_MARGINS}</w:tblCellMar></w:tblPr></w:style>"
        )
    numbering = (
        f'<w:abstractNum w:abstractNumId="{NUMBERING}"><w:multiLevelType w:val="multilevel"/>{"".join(levels)}'
        f'</w:abstractNum><w:num w:numId="{NUMBERING}"><w:abstractNumId w:val="{NUMBERING}"/></w:num>'
    )
    for element, content in ((word.styles.element, "".join(styles)), (word.part.numbering_part.element, numbering)):
        element[:] = list(parse_xml(f"<w:all {nsdecls('w')}>{content}</w:all>"))
