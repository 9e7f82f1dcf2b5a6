"""A picture of a drawing, with its layers and views named."""

import io

from chisui_geometry.dxf.survey import Survey


def picture(survey: Survey) -> bytes:
    """A PNG: a colour for each layer, closed regions tinted, and each view boxed and named."""
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.figure import Figure
    from matplotlib.patches import Rectangle

    from chisui.deliver.documents.plotting import plotting

    with plotting():
        figure = Figure((15, 10), layout="constrained")
        axes = figure.subplots()
        layers = sorted({group.layer for group in survey.groups})
        palette = [*colormaps["tab10"](range(10)), *colormaps["Dark2"](range(8)), *colormaps["tab20b"](range(20))]
        axes.add_collection(LineCollection([line for _, line in survey.frame], colors="0.7", linewidths=0.6))
        for i, layer in enumerate(layers):
            colour, groups = palette[i % len(palette)], [group for group in survey.groups if group.layer == layer]
            lines = [line for group in groups for line in group.drawn]
            faces = [
                [(x / survey.metres, y / survey.metres) for x, y in f.exterior.coords]
                for g in groups
                for f in g.faces or ()
            ]
            axes.add_collection(PolyCollection(faces, facecolors=[colour], alpha=0.1, linewidths=0))
            axes.add_collection(
                LineCollection(lines, colors=[colour], linewidths=1, label=f" {layer}" if i < 40 else None)
            )
        for i, view in enumerate(survey.views[:40], 1):
            x0, y0, x1, y1 = view.window
            axes.add_patch(
                Rectangle((x0, y0), x1 - x0, y1 - y0, fill=False, linestyle="--", edgecolor="0.3", linewidth=0.6)
            )
            axes.annotate(f"V{i} {view.title}", (x0, y1), (0, 3), textcoords="offset points", fontsize=11)
        axes.set_aspect("equal")
        axes.autoscale()
        axes.ticklabel_format(style="plain", useOffset=False)
        if layers:
            figure.legend(loc="outside right upper", fontsize=10)
        figure.savefig(data := io.BytesIO(), format="png", dpi=110)
    return data.getvalue()
