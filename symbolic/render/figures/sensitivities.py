"""A bar chart of sensitivity indices."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from symbolic.render.figures import canvas

MOST_BARS = 20


def draw(axes: Axes, indices: Sequence[tuple[str, float]]) -> None:
    names, heights = zip(*indices[:MOST_BARS], strict=True)
    places = range(len(names))
    axes.bar(places, heights, width=0.7, color=[canvas.COLOURS[height < 0] for height in heights])
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set_xticks(places, [*map(canvas.label, names)], rotation=90 * (len(names) > 10))
    axes.set_ylabel("sensitivity index")
