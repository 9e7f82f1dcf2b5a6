"""Runs in Blender's window, presses Check as a user would, and writes down what it saw."""

import json
import os
import traceback
from pathlib import Path

import addon_utils
import bpy
from mathutils import Euler, Vector

HOME = Path(os.environ["CHISUI_TEST_FOLDER"])
SEEN = {}


def in_the_viewport():
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    return bpy.context.temp_override(window=window, area=area, region=area.regions[-1])


def check(name):
    with in_the_viewport():
        bpy.ops.chisui.check("INVOKE_DEFAULT")
    turns = 0
    while bpy.types.CHISUI_OT_check.running:
        turns += 1
        yield
    scene = bpy.context.scene
    found = json.loads(scene.get("chisui_checked", "{}"))
    SEEN[name] = {f"{r['id']} {r['at']}": r["value"] for r in found.get("results", [])} | {
        "status": bpy.types.CHISUI_OT_check.status,
        "turns": turns,
        "remarks": found.get("remarks"),
        "objects": sorted(obj.name for obj in scene.objects),
        "colours": {obj.name: list(obj.color)[:3] for obj in scene.objects if "chisui_properties" in obj},
    }


def steps():
    addon_utils.enable("chisui_addon", default_set=True)
    scene, objects = bpy.context.scene, bpy.data.objects
    for obj in list(objects):
        objects.remove(obj)
    job = HOME / "sluiceway-ifc" / "job.toml"
    bpy.ops.wm.save_as_mainfile(filepath=str(job.with_name("scene.blend")))
    scene.chisui_job = "//job.toml"
    yield from check("first")
    SEEN["properties"] = json.loads(objects["J4"]["chisui_properties"])

    heading = Vector((0.848048096, 0.529919264, 0))
    joint = max(v.co.dot(heading) for v in objects["函体4"].data.vertices)
    for vertex in (v for name in ("函体4", "函体5") for v in objects[name].data.vertices):
        vertex.co -= heading * 1.5 * (abs(vertex.co.dot(heading) - joint) < 0.01)
    yield from check("moved")

    with in_the_viewport():
        bpy.context.space_data.show_region_ui = True
        bpy.context.view_layer.objects.active = objects["J4"]
        bpy.context.region_data.view_rotation = Euler((1.35, 0, 0.2)).to_quaternion()
        bpy.ops.view3d.view_all()
    for _ in range(10):
        yield
    if os.environ.get("CHISUI_TEST_PAUSE"):  # for a screenshot
        (HOME / "paused").touch()
        while (HOME / "paused").exists():
            yield

    # As another importer would leave them: with GlobalIds, about an origin of its own.
    del scene["chisui_offsets"]
    for obj in (obj for obj in objects if "GlobalId" in obj):
        obj.location += Vector((30, -20, 0))
    yield from check("imported")
    job.write_text(job.read_text("utf-8").replace('"25 kN/mm2"', "-1"), "utf-8")
    yield from check("bad")


def advance(running=steps()):  # noqa: B008
    try:
        next(running)
        return 0.1
    except StopIteration:
        pass
    except BaseException:
        SEEN["crash"] = traceback.format_exc()
    (HOME / "seen.json").write_text(json.dumps(SEEN), "utf-8")
    os._exit(0)


bpy.context.preferences.view.show_splash = False
bpy.app.timers.register(advance, first_interval=1)
