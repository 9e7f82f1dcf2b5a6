"""Synthetic logs in the national XML."""

LAYERS = {
    "1.10": ("地質区分", "深度", "地質名称1"),
    "2.10": ("土質岩種区分", "下端深度", "土質岩種区分1"),
    "3.00": ("岩石土区分", "下端深度", "岩石土名"),
    "4.00": ("工学的地質区分名現場土質名", "下端深度", "工学的地質区分名現場土質名"),
}
TESTS = [(1.15, 0, 45), (2.15, 1, 40), (5.15, 2, 30), (7.15, 4, 30), (11.15, 30, 30), (12.15, 50, 10), (13.15, 0, 0)]
WATER = [
    ("2020-05-03", "0.9", "泥水位"),
    ("2020-05-02", "0.5", "清水位"),
    ("2020-05-01", "0.2", ""),
    ("2020-05-04", "-99.99", ""),
]
SUMMARY = """<SOILTESTLIST DTD_version="4.00"><標題情報><地点名>B-1</地点名><標高>2.00</標高></標題情報><試験情報>
<試料情報><上端深度>11.0</上端深度><下端深度>11.5</下端深度></試料情報>
<粒度><礫分>5.0</礫分><砂分>83.0</砂分><シルト分/><D50>0.31</D50><D10>-1</D10></粒度><塑性指数>NP</塑性指数>
</試験情報></SOILTESTLIST>"""


def element(tag, **children):
    return (
        f"<{tag}>" + "".join(f"<{tag}_{name}>{text}</{tag}_{name}>" for name, text in children.items()) + f"</{tag}>\n"
    )


def log(version="3.00", extra="", water=WATER):
    tag, bottom, name = LAYERS[version]
    body = [element(tag, **{bottom: depth, name: soil}) for depth, soil in ((4, "泥炭"), (10, "粘土①"), (14, "砂"))]
    k = 10 if version == "4.00" else 1
    body += [
        element("標準貫入試験", 開始深度=depth, 合計打撃回数=blows, 合計貫入量=cm * k) for depth, blows, cm in TESTS
    ]
    body += [element("孔内水位", 測定年月日=day, 孔内水位=depth, 水位種別備考=remark) for day, depth, remark in water]
    return (
        '<?xml version="1.0" encoding="Shift_JIS"?>\n<!DOCTYPE ボーリング情報 SYSTEM "BED0300.DTD">\n'
        f'<ボーリング情報 DTD_version="{version}"><ボーリング名>B-1</ボーリング名><孔口標高>2.00</孔口標高>\n'
        f"{''.join(body)}{extra}</ボーリング情報>"
    )
