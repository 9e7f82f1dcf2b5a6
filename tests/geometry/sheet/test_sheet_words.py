"""The texts of a sheet, as offices spell them."""

import pytest

from chisui_geometry.sheet import words


@pytest.mark.parametrize(
    ("text", "metres"),
    [("27500", 27.5), ("２７，５００", 27.5), ("27 500", 27.5), ("27.50", 27.5), ("函体長 L=27.5m", 27.5),
     ("3@2000=6000", 6), ("(400)", 0.4), ("H.W.L=7.75", None), ("敷高 3.150", None), ("t=100", None),
     ("1:2.0", None), ("0", None)],
)  # fmt: skip
def test_dimensions(text, metres):
    found = words.dimension_in(text)
    assert (found and found.metres) == pytest.approx(metres)


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("鋼矢板 SP-10H L=5.55m", 5.55),
        ("Ⅱw型 ℓ=6000", 6),
        ("矢板長 7.5m", 7.5),
        ("L=9", 9),
        ("EL=5.00", None),
        ("H.W.L=7.75", None),
    ],
)
def test_lengths_of_piles(text, metres):
    found = words.member_length(text)
    assert (found and found.metres) == pytest.approx(metres)


@pytest.mark.parametrize(
    ("text", "value", "datum", "flood"),
    [
        ("DL=▲5.00", -5, True, False),
        ("ＤＬ＝Ｙ．Ｐ．＋２．０００ｍ", 2, True, False),
        ("基準線 EL=48.00", 48, True, False),
        ("▽H.W.L T.P.+7.75", 7.75, False, True),
        ("計画高水位 7.75m", 7.75, False, True),
        ("H.H.W.L 8.10", 8.1, False, False),
        ("敷高 -0.350", -0.35, False, False),
    ],
)
def test_levels(text, value, datum, flood):
    found = words.level_in(text)
    assert (found.value, found.is_datum, found.is_flood) == (value, datum, flood)


@pytest.mark.parametrize("text", ["遮水矢板 SP-Ⅱw L=5.0m", "S=1:100", "t=100", "1:2.0", "No.12"])
def test_other_numbers_are_no_levels(text):
    assert words.level_in(text) is None


@pytest.mark.parametrize(
    ("text", "kind", "scales"),
    [
        ("縦　断　図 S=1:100", "side", {"both": 100}),
        ("横断図 V=1/100 H=1/200", "section", {"up": 100, "across": 200}),
        ("Ａ－Ａ", "section", {}),
        ("本堤正面図（縮尺1:200）", "front", {"both": 200}),
        ("止水板詳細図", "detail", {}),
        ("寸法は別図による。", None, {}),
        ("i=1/200", None, {}),
    ],
)
def test_titles(text, kind, scales):
    assert (words.view_kind(text), words.scales_in(text)) == (kind, scales)


@pytest.mark.parametrize(
    ("text", "name"),
    [("Ａｃ１", "Ac1"), ("粘性土層(Ac2)", "Ac2"), ("Ap 泥炭", "Ap"), ("As N=12", "As"), ("シルト質砂", "シルト質砂"),
     ("基礎砕石", None), ("Bor.No.1", None), ("A", None), ("計画堤防高", None)],
)  # fmt: skip
def test_soils(text, name):
    assert words.soil_named(text) == name
