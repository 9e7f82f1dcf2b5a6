"""Runs in FreeCAD's window, works the panel as a user would, and writes down what it saw."""

import json
import os
import time
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
from PySide import QtCore, QtGui

HOME = Path(os.environ["CHISUI_TEST_FOLDER"])
SEEN = {}


def settle(seconds=0.5):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QtGui.QApplication.processEvents()
        time.sleep(0.02)


def finish():
    """Counts the turns of the event loop until the panel has its reply."""
    turns = 0
    while dock.request is not None:
        settle(0.05)
        turns += 1
    settle()
    return turns


def check():
    dock.buttons["check"].click()
    finish()
    return results()


def results():
    found = document.stored(FreeCAD.ActiveDocument, document.MARKS).get("results", [])
    return {f"{r['id']} {r['at']}": r["value"] for r in found} | {"status": dock.status.text()}


def state():
    doc = FreeCAD.ActiveDocument
    return [doc.UndoCount, sorted(obj.Name for obj in doc.Objects), results().get("joint.opening J4")]


def type_value(key, text):
    dock.form.fields[key].setText(text)
    dock.form.fields[key].editingFinished.emit()
    settle()


def assign(role, *objects):
    FreeCADGui.Selection.clearSelection()
    for obj in objects:
        FreeCADGui.Selection.addSelection(obj)
    dock.role.setCurrentIndex(dock.role.findData(role))
    dock.buttons["assign"].click()


def screenshot(name):
    settle(1)
    QtGui.QApplication.primaryScreen().grabWindow(FreeCADGui.getMainWindow().winId()).save(str(HOME / f"{name}.png"))


def with_a_drawing():
    dock.open(str(HOME / "sluiceway" / "sluiceway.dxf"))
    finish()
    doc = FreeCAD.ActiveDocument
    doc.saveAs(str(HOME / "樋門 'A'.FCStd"))
    dock.buttons["check"].click()
    SEEN["turns"], SEEN["first"], objects = finish(), results(), len(doc.Objects)
    SEEN["groups"] = [group.Label for group in doc.ChisuiMarks.Group]
    SEEN["hidden"] = [g.Label for g in doc.ChisuiMarks.Group if not g.Group[0].ViewObject.isVisible()]
    SEEN["report"] = document.stored(doc, document.MARKS)["report"]

    for obj in (obj for obj in doc.Objects if document.tag(obj, "role") in ("spans", "plan")):
        obj.Nodes = [FreeCAD.Vector(p.x - 1500 * (abs(p.x - 47500) < 1), p.y, p.z) for p in obj.Nodes]
    SEEN["moved"], SEEN["growth"] = check(), len(doc.Objects) - objects
    added = [group for group in doc.ChisuiMarks.Group if group.Label not in SEEN["groups"]]
    SEEN["added"] = {group.Label: 1 + len(group.Group) for group in added}
    SEEN["doubts"] = json.loads(Path(SEEN["report"]).with_name("results.json").read_bytes())["doubts"]
    item = next(i for i in map(dock.results.topLevelItem, range(dock.results.topLevelItemCount())) if i.text(1) == "J4")
    dock.results.itemClicked.emit(item, 0)
    settle()
    SEEN["camera"] = FreeCADGui.ActiveDocument.ActiveView.getCamera()
    screenshot("freecad-zoom")
    doc.undo()
    settle()
    SEEN["undone"], SEEN["undone growth"] = results(), len(doc.Objects) - objects

    dock.tabs.setCurrentIndex(1)
    dock.form.topLevelItem(1).setExpanded(True)
    screenshot("freecad-form")
    before = state()
    dock.buttons["check"].click()
    dock.buttons["cancel"].click()
    SEEN["cancelled"] = [dock.request is None, state() == before]
    type_value("sluiceway\tyoungs_modulus", "-1")
    before = state()
    SEEN["bad"] = [check()["status"], state() == before]
    type_value("sluiceway\tyoungs_modulus", "２.５e7")
    type_value("sluiceway\tjoints\tcapacity", "0.05")
    doc.save()
    path = doc.FileName
    FreeCAD.closeDocument(doc.Name)
    FreeCAD.openDocument(path)
    settle()
    SEEN["reopened"] = [dock.form.fields["sluiceway\tjoints\tcapacity"].text(), check()]


def with_a_model():
    dock.open(str(HOME / "sluiceway-ifc" / "sluiceway.ifc"))
    finish()
    FreeCAD.ActiveDocument.saveAs(str(HOME / "model.FCStd"))
    SEEN["model"] = check()
    screenshot("freecad-model")


def with_no_job():
    (HOME / "sabo-dam" / "job.toml").unlink()
    dock.open(str(HOME / "sabo-dam" / "sabo-dam.dxf"))
    finish()
    doc = FreeCAD.ActiveDocument
    roles = sorted({document.tag(obj, "role") or "" for obj in doc.Objects})
    SEEN["guessed"] = [document.job_of(doc)["structure"], roles, dock.status.text()]
    doc = FreeCAD.newDocument()
    settle()
    for path in ("stages", "stages\t1\tsurcharge"):
        dock.form.itemWidget(dock.form.items[path], 1).click()
        settle()
    type_value("stages\t1\tsurcharge\t1\tfrom", "5")
    SEEN["nested"] = document.job_of(doc)["values"]
    dock.tabs.setCurrentIndex(1)
    dock.form.scrollToItem(dock.form.items["stages\t1\tsurcharge\t1"])
    screenshot("freecad-nested")


def with_its_own(kind):
    """Two spans of 8 and 12 m, 2.4 × 2.6 m with a cell of 1.6 × 1.7 m."""
    doc, vector = FreeCAD.newDocument(), FreeCAD.Vector

    def sketch(*boxes):
        made = doc.addObject("Sketcher::SketchObject", "Sketch")
        made.Placement = FreeCAD.Placement(vector(), FreeCAD.Rotation(vector(1, 0, 0), 90))
        for x0, y0, x1, y1 in boxes:
            corners = [vector(x0, y0), vector(x1, y0), vector(x1, y1), vector(x0, y1)]
            made.addGeometry([Part.LineSegment(corners[i - 1], corners[i]) for i in range(4)])
        return made

    settle()
    if kind == "sketches":
        spans = [sketch((0, 1000, 8000, 3600), (8000, 1000, 20000, 3600))]
        assign("barrel", sketch((30000, 0, 32400, 2600), (30400, 500, 32000, 2200)))
        type_value("source\triver", "left")
    else:
        spans = [doc.addObject("Part::Feature", "Span") for _ in range(2)]
        for span, (x, length) in zip(spans, ((0, 8000), (8000, 12000)), strict=False):
            cell = Part.makeBox(length, 1600, 1700, vector(x, -800, 1500))
            span.Shape = Part.makeBox(length, 2400, 2600, vector(x, -1200, 1000)).cut(cell)
        type_value("source\taxis", "[[0, 0], [20, 0]]")
    assign("spans", *spans)
    doc.saveAs(str(HOME / f"{kind}.FCStd"))
    SEEN[kind] = check()


def main():
    global dock, document
    try:
        FreeCADGui.getMainWindow().setGeometry(0, 0, 1700, 1000)
        for other in FreeCADGui.getMainWindow().findChildren(QtGui.QDockWidget):
            other.setVisible(other.objectName() == "Combo View")
        FreeCADGui.activateWorkbench("ChisuiWorkbench")
        from chisui_addon.freecad import document, panel

        dock = panel.panel()
        with_a_drawing()
        with_a_model()
        with_no_job()
        with_its_own("sketches")
        with_its_own("solids")
    except BaseException:
        SEEN["crash"] = traceback.format_exc()
    (HOME / "seen.json").write_text(json.dumps(SEEN), "utf-8")
    os._exit(0)


QtCore.QTimer.singleShot(500, main)
