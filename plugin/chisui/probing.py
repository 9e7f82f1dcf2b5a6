"""`chisui init` on a drawing: find the kind of structure, and try each set of picks before it is written."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import shapely

from chisui.job import View
from chisui.recognition import stated
from chisui.recognition.trial import describe, river_by_shape
from chisui.sources import pick_of
from chisui.starter import Guesses
from chisui.structures import STRUCTURES, Structure, later, structure_named
from chisui_geometry.dxf.convert import open_drawing
from chisui_geometry.dxf.pages import Pages, read_pages
from chisui_geometry.dxf.reading import Reading, read_sheet
from chisui_geometry.dxf.sheet import Sheet
from chisui_geometry.files import is_model
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.request import Pick, Request, Role, fold
from chisui_geometry.sheet.names import is_fill
from chisui_geometry.sheet.views import View as SheetView
from chisui_geometry.sheet.words import view_kind
from chisui_geometry.stations import numbered_plus

_WORDS = {
    "sluiceway": r"樋[門管]|函体|函渠|sluice|barrel",
    "sabo-dam": r"堰堤|えん堤|砂防|水通し|本堤|越流部|sabo|\bdam\b",
    "retaining-wall": r"擁壁|特殊堤|防潮壁|パラペット|たて壁|竪壁|retaining|flood ?wall",
    "double-wall": r"二重|タイ(ロッド|材)|腹起|double",
    "levee": r"液状化|横断図|堤防|築堤|levee",
}
"""In the order in which the shapes are tried. Any section of the others has a levee's soils too, so that is last."""
_BY_TEXTS = msg("from the texts that name the sides, or the flow")


def guess_job(path: Path, kind: str | None) -> tuple[str, Guesses]:
    if is_model(path):
        kind = kind or _kind_of_model(path)
        return kind, _by_names(path, structure_named(kind))
    sheet = Sheet(open_drawing(path).doc)
    prober = _Prober(path, sheet, read_pages(sheet))
    if kind is not None:
        return kind, prober.guess(kind)[0]
    tried = {}
    for each in prober.kinds():
        tried[each], works = prober.guess(each)
        if works:
            text = msg(
                "GUESS: the kind of structure. For another, use --structure: {kinds}.", kinds=", ".join(STRUCTURES)
            )
            tried[each].remarks.insert(0, text)
            return each, tried[each]
    return max(tried.items(), key=lambda pair: len(pair[1].values))


def _kind_of_model(path: Path) -> str:
    from chisui_geometry.ifc.convert import open_model

    names = fold(" ".join(element.Name or "" for element in open_model(path).elements()))
    return next((kind for kind, words in _WORDS.items() if re.search(words, names)), "sluiceway")


def _by_names(path: Path, structure: Structure) -> Guesses:
    """Picks of whole layers or elements, which suit a file that was drawn with one for each role."""
    structure.guess(path, guesses := Guesses())
    if "reach" in structure.job.model_fields:
        guesses.along = later("chisui.reach.guess", "guess_reach")(path, guesses)
    return guesses


@dataclass
class _Prober:
    path: Path
    sheet: Sheet
    pages: Pages

    def kinds(self) -> list[str]:
        """Those that the titles name. Failing that, those that other texts name, and then the rest."""
        words = " ".join(text.words for text in self.pages.texts)
        titles = " ".join(text.words for text in self.pages.texts if view_kind(text.text))
        if titled := [kind for kind, pattern in _WORDS.items() if kind != "levee" and re.search(pattern, titles)]:
            return titled
        if "液状化" in words and "二重" not in words:  # a levee's tied piles are named as a double wall's are
            return ["levee"]
        named = [kind for kind, pattern in _WORDS.items() if kind != "levee" and re.search(pattern, words)]
        if not named and re.search(_WORDS["levee"], titles):
            return ["retaining-wall", "levee"]
        return list(dict.fromkeys([*named, *_WORDS]))

    def guess(self, kind: str) -> tuple[Guesses, bool]:
        """Whole layers where they read as the views do, and else the views. Also says whether the picks work."""
        structure = structure_named(kind)
        layered = _by_names(self.path, structure)
        by_layers = self._try(kind, layered) if not layered.along else None
        viewed, by_views = self._by_views(kind)
        if layered.along and (not viewed.along or self._has_plain_soils(kind, layered)):
            return layered, kind == "levee" or len([key for key in layered.values if key.startswith("layers.")]) > 1
        is_titled = by_views is not None and bool(by_views.scene.whole.title)
        if is_titled and by_layers is not None and by_views is not None and _has_windows(layered):
            by_layers = None if set(by_layers.scene.parts) <= set(by_views.scene.parts) else by_layers
        if by_layers is not None and by_layers.scene.views and _suffices(by_layers, by_views):
            guesses, reading = layered, by_layers
        elif by_views is not None:
            guesses, reading = viewed, by_views
        else:
            is_bare = not any(view.ink.dimensions for view in self.pages.views)
            guesses = layered if is_bare and layered.values else viewed
            guesses.remarks = list(dict.fromkeys([*viewed.remarks, *guesses.remarks]))
            return guesses, False
        guesses.remarks += describe(kind, reading.section)
        guesses.remarks += [
            msg("Doubt ({place}): {text}", place=doubt.code, text=doubt.text) for doubt in reading.section.doubts
        ]
        stated.fill_in(kind, guesses, reading.scene)
        return guesses, kind != "double-wall" or "layers.ties" in guesses.values

    def _has_plain_soils(self, kind: str, guesses: Guesses) -> bool:
        """The layers of a reach close each soil, and no view has more."""
        layers = guesses.values["layers.soils"][0]
        on_them = {layers} if isinstance(layers, str) else set(layers)
        drawn = {
            view.ink.lines.pens[pen].layer
            for view in self.pages.views
            if view.kind == "station"
            for pen in set(view.ink.geometry.pen.tolist())
        }
        picked = {str(value) for key, (value, _) in guesses.values.items() if key.startswith("layers.")}
        return len(guesses.soils) > 1 and drawn <= on_them | picked

    def _request(self, structure: Structure, picks: dict[str, Any], river: str, soils: tuple[str, ...] = ()) -> Request:
        def picks_of(given: Any) -> tuple[Pick, ...]:
            listed = given if isinstance(given, list) else [given]
            return tuple(pick_of(each if isinstance(each, str) else View(**each)) for each in listed)

        roles = [
            Role(name, role.form, picks_of(picks[name]), soils)
            for name, role in structure.roles.items()
            if name in picks
        ]
        return Request(tuple(roles), structure.lengths, structure.heights, structure.river_marker, river)

    def _try(self, kind: str, guesses: Guesses, views: list[SheetView] | None = None) -> Reading | None:
        """Read as `chisui check` will."""
        structure, values = structure_named(kind), {key: value for key, (value, _) in guesses.values.items()}
        picks = {key.removeprefix("layers."): value for key, value in values.items() if key.startswith("layers.")}
        if any(role.required and name not in picks for name, role in structure.roles.items()):
            return None
        request = self._request(structure, picks, values.get("source.river", "left"), tuple(guesses.soils))
        request = replace(request, units=values.get("source.units"), scale=values.get("source.scale", 1.0))
        try:
            reading = read_sheet(
                self.sheet, request, structure.recogniser(), self.pages, views, lenient=views is not None
            )
            describe(kind, reading.section)
        except InputError as error:
            guesses.remarks.append(
                msg("These picks cannot be read yet: {place}: {problem}", place=error.place, problem=error.message)
            )
            return None
        return reading if all(region.name in guesses.soils for region in reading.section.regions_of("soils")) else None

    def _probe(self, kind: str, views: list[SheetView] | None = None) -> tuple[Reading, Message | None]:
        """Every role in any view. Also gives the reason for the side of the river, where there is one."""
        structure = structure_named(kind)
        picks = {name: {"view": "*"} for name, role in structure.roles.items() if "layers" in role.tables}

        def read(river: str) -> Reading:
            request = self._request(structure, picks, river)
            return read_sheet(self.sheet, request, structure.recogniser(), self.pages, views, probing=True)

        readings, errors = {}, []
        for river in ("left", "right"):
            try:
                readings[river] = read(river)
            except InputError as error:
                errors.append(error)
                continue
            if _sides(readings[river]) == {river}:
                return readings[river], _BY_TEXTS
        if not readings:
            raise errors[0]
        river, why = river_by_shape(kind, readings)
        return readings[river], why

    def _by_views(self, kind: str) -> tuple[Guesses, Reading | None]:
        structure, guesses = structure_named(kind), Guesses()
        stations = [view for view in self.pages.views if view.kind == "station"]
        is_reach = len(stations) > 1 and "reach" in structure.job.model_fields
        probes, errors = [], []
        for views in [[view] for view in stations[:60]] if is_reach else [None]:
            try:
                probes.append(self._probe(kind, views))
            except InputError as error:
                errors.append(error)
        if not probes:
            guesses.remarks.append(msg("{place}: {problem}", place=errors[0].place, problem=errors[0].message))
            sides = {side for view in self.pages.views for side in view.river_side((view.box[0] + view.box[2]) / 2)}
            if len(sides) == 1:
                guesses.values["source.river"] = (sides.pop(), _BY_TEXTS)
            for name in (name for name, role in structure.roles.items() if role.required):
                guesses.values[f"layers.{name}"] = ({"view": "*"}, msg("any view; give the title of the right one"))
            return guesses, None
        for reading, why in reversed(probes):
            _take_picks(guesses, reading, is_reach)
            if why is not None:
                guesses.values["source.river"] = (reading.scene.request.river, why)
        guesses.soils = {r.name: r.name for reading, _ in probes for r in reading.section.regions_of("soils")}
        if kind == "sluiceway":
            _name_the_fill(guesses, probes[0][0])
        if is_reach:
            guesses.remarks.append(
                msg("The sheet holds {n} sections with stations, so this is the job of a reach.", n=len(stations))
            )
            numbered = any(numbered_plus(view.title) is not None for view in stations)
            guesses.along = (*(["source.pitch"] if numbered else []), "reach.start", "reach.end")
        return guesses, self._without_failing_roles(kind, guesses, list(probes[0][0].scene.views) if is_reach else None)

    def _without_failing_roles(self, kind: str, guesses: Guesses, views: list[SheetView] | None) -> Reading | None:
        """An optional part that the checks would refuse is left to the engineer, with the reason."""
        if (reading := self._try(kind, guesses, views)) is not None:
            return reading
        for roles in _OPTIONAL:
            keys = [f"layers.{role}" for role in roles if f"layers.{role}" in guesses.values]
            fewer = replace(guesses, values={k: v for k, v in guesses.values.items() if k not in keys}, remarks=[])
            if keys and (reading := self._try(kind, fewer, views)) is not None:
                guesses.values = fewer.values
                guesses.remarks.append(msg("{names} was left out for that reason.", names=", ".join(keys)))
                return reading
        return None


_OPTIONAL = (("channels", "channel_section"), ("plan", "cutoffs_plan"), ("gate_pier",), ("non_overflow",))
"""Without these, their checks are reported as not checked, and no other result is the better for it."""


def _sides(reading: Reading) -> set[str]:
    shapes = [region.shape for region in reading.section.regions_of(reading.scene.request.roles[0].name)]
    left, _, right, _ = shapely.total_bounds(shapes)
    return reading.scene.views[0].river_side(float(reading.frame.to_sheet(((left + right) / 2, 0))[0]))


def _take_picks(guesses: Guesses, reading: Reading, is_reach: bool) -> None:
    scene = reading.scene
    for error in scene.failed.values():
        guesses.remarks.append(msg("Left out: {place}: {problem}", place=error.place, problem=error.message))
    used = {sight.title for sights in scene.seen_in.values() for sight in sights}
    if not is_reach and (unused := [view.title for view in scene.pages.views if view.title and view.title not in used]):
        guesses.remarks.append(msg("Nothing is read from these views: {titles}.", titles=", ".join(unused[:20])))
    for name, sights in reading.scene.seen_in.items():
        titles = ["*"] if is_reach else list(dict.fromkeys(sight.title or "*" for sight in sights))
        picks = [{"view": title} for title in titles]
        guesses.values[f"layers.{name}"] = (picks[0] if len(picks) == 1 else picks, msg("recognised in that view"))


def _name_the_fill(guesses: Guesses, reading: Reading) -> None:
    if not any(key.endswith("_levee") for key in guesses.values):
        return
    names = reading.scene.names
    written = [name for name, _ in names.placed(reading.scene.whole.ink)]
    listed = [name for name, row in names.rows.items() if any(map(is_fill, row[:3]))]
    fills = [name for name in (*listed, *written) if name not in guesses.soils and (name in listed or is_fill(name))]
    fills = [name for name in fills if not re.search("旧|既設|現況", name)]
    name = min(fills, key=lambda each: not each.isascii(), default="B" if "B" not in guesses.soils else "Fill")
    guesses.soils[name] = name
    guesses.values["sluiceway.fill"] = (name, msg("a name for the levee's soil"))


def _suffices(by_layers: Reading, by_views: Reading | None) -> bool:
    """The layers give all that the views give. Where no view could be read, the sheet must not gainsay them."""
    if by_layers.scene.is_bare and not by_layers.scene.seen_in:
        return by_views is None or by_views.section.doubts != () or _gives_all(by_layers, by_views, ("soils",))
    if by_views is None or "zones" in by_layers.scene.parts:
        return bool(by_layers.section.agreements) and not by_layers.section.doubts and not by_layers.scene.seen_in
    if any(doubt.code == "unread-part" for doubt in by_views.section.doubts):
        return False  # with picks by layer, the part would be left out in silence
    return _gives_all(by_layers, by_views, tuple(by_views.scene.parts))


def _gives_all(by_layers: Reading, by_views: Reading, roles: tuple[str, ...]) -> bool:
    for name in (name for name in roles if name in by_views.scene.parts):
        own, seen = (
            shapely.union_all(
                [shapely.transform(p.shape, each.scene.frame.to_sheet) for p in each.scene.parts.get(name, ())]
            )
            for each in (by_layers, by_views)
        )
        if own.is_empty:
            return False
        if name == "soils":  # in a view they run on through the wall
            walls = [part.shape for part in by_layers.scene.parts.get("wall", ())]
            own = shapely.union_all([own, *shapely.transform(walls, by_layers.scene.frame.to_sheet)])
        metre = abs(by_views.frame.units[0])
        if not by_views.scene.roles[name].has_own_view and not own.buffer(0.35 * metre).covers(seen):
            return False
        if name == "soils" and len(by_layers.section.regions_of(name)) < len(by_views.section.regions_of(name)):
            return False
    return True


def _has_windows(guesses: Guesses) -> bool:
    """A window is lost when its view is moved or grows, and a title is not."""
    picks = (value if isinstance(value, list) else [value] for value, _ in guesses.values.values())
    return any(isinstance(pick, dict) and "window" in pick for own in picks for pick in own)
