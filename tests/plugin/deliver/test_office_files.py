"""The Word copy has the report's content, and the workbook's formulas give the results."""

import io
import shutil
import subprocess

import docx
import openpyxl
import pypdf
import pytest
from pytest import approx

from chisui.deliver.documents.document import Calculation, Heading, Picture, Table
from chisui.deliver.documents.word import word_copy
from chisui.deliver.documents.workbook import workbook
from chisui.text.language import speak
from reports import NAMES, checked, reported

HOSTILE = '=1+1 </w:t> & {PAGE} _x000D_ "'
needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def of_kind(document, kind):
    return [block for block in document.blocks if isinstance(block, kind)]


def test_the_word_copy_has_real_headings_tables_equations_and_captions():
    document = reported("retaining-wall", "ja")[1]
    word = docx.Document(io.BytesIO(word_copy(document)))
    headings = [(int(p.style.name[-1]), p.text) for p in word.paragraphs if p.style.name.startswith("Heading")]
    assert headings == [(heading.level, heading.text) for heading in of_kind(document, Heading)]
    grids = [[[c.text for c in row.cells] for row in t.rows[1:]] for t in word.tables if t.style.name == "ChisuiTable"]
    assert grids == [table.grid.texts() for table in of_kind(document, Table)]
    body = word.element.body
    assert len(body.xpath("//m:oMath")) == sum(len(each.equations) for each in of_kind(document, Calculation))
    assert body.xpath("//m:f") and body.xpath("//m:rad") and body.xpath("//m:sSub")
    assert len(word.inline_shapes) == len(of_kind(document, Picture))
    assert len(body.xpath("//w:instrText[contains(., 'SEQ 表')]")) == len(grids)


def test_users_text_stays_text_in_word_and_in_the_live_sheet(site):
    changes = {"ground_movement": [{"name": HOSTILE, "file": "base.csv"}], "report": {"project": HOSTILE + "\x07"}}
    site.check(changes, write=True, documents=True)
    assert docx.Document(str(site.out / "report.docx")).paragraphs[0].text.strip() == HOSTILE
    cells = [cell for row in openpyxl.load_workbook(site.out / "results.xlsx").worksheets[-1].rows for cell in row]
    assert {cell.column_letter for cell in cells if cell.data_type == "f"} == {"F"}
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=1+1")} == {"s"}


def converted(folder, kind, paths):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / "out" / f"{path.stem}.{kind}" for path in paths]


@pytest.mark.slow
@needs_office
def test_libreoffice_recomputes_the_workings_and_follows_a_changed_value(tmp_path):
    stored = {}
    for name in NAMES:
        data = workbook(checked(name), reported(name)[0], speak("en"))
        stored[name] = list(openpyxl.load_workbook(io.BytesIO(data), data_only=True).worksheets[-1].values)
        book = openpyxl.load_workbook(io.BytesIO(data))
        book.save(tmp_path / f"{name}.xlsx")  # without the values that were stored
        if name == "sabo-dam":
            row = next(i for i, row in enumerate(stored[name], 1) if row[4] == "f")
            book.worksheets[-1].cell(row, 6).value = 0.35
            book.save(tmp_path / "slippery.xlsx")
            book.worksheets[-1].cell(row, 6).value = -7
            book.save(tmp_path / "absurd.xlsx")
    paths = [tmp_path / f"{name}.xlsx" for name in (*NAMES, "slippery", "absurd")]
    *books, slippery, absurd = converted(tmp_path, "xlsx", paths)
    for name, path in zip(NAMES, books, strict=True):
        found = [row[5] for row in openpyxl.load_workbook(path, data_only=True).worksheets[-1].values]
        wanted = [approx(row[5], rel=1e-9, abs=1e-9) if isinstance(row[5], float) else row[5] for row in stored[name]]
        assert len(found) > 100 and found == wanted
    before, after = (
        stored["sabo-dam"][row:],
        list(openpyxl.load_workbook(slippery, data_only=True).worksheets[-1].values)[row:],
    )
    at = next(i for i, each in enumerate(before) if each[4] == "N")
    assert (after[at][5], after[at + 2][5]) == (approx(before[at][5] / 2), "trial: past the limit")
    assert openpyxl.load_workbook(absurd, data_only=True).worksheets[-1].cell(row + at + 3, 6).value == "no verdict"


@pytest.mark.slow
@needs_office
def test_libreoffice_sets_the_word_copy_with_all_its_equations(tmp_path):
    document = reported("sabo-dam", "ja")[1]
    (tmp_path / "report.docx").write_bytes(word_copy(document))
    (path,) = converted(tmp_path, "pdf", [tmp_path / "report.docx"])
    text = "".join("".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())
    assert "¿" not in text  # its sign for a formula that it cannot read
    assert all("".join(heading.text.split()) in text for heading in of_kind(document, Heading))
    assert "1設計条件1.1適用基準と表記表1適用基準" in text and "0.34271" in text
