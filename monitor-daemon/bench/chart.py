"""The speed chart of docs/performance.md."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure


def draw(cpu_seconds_per_hour: dict[str, float], file: Path) -> None:
    names = [name if name == "Olaf" else f"Spotwatch, {name}" for name in cpu_seconds_per_hour]
    costs = list(cpu_seconds_per_hour.values())
    figure = Figure(figsize=(8, 2.4), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(names, costs, color=["#9aa3ad" if name == "Olaf" else "#1f6f8b" for name in names])
    axes.bar_label(bars, [f"{cost:.2f} s ({3600 / cost:,.0f} × real time)" for cost in costs], padding=5)
    axes.set(xlabel="CPU seconds per hour of audio, 308 templates (less is better)", xlim=(0, 1.5 * max(costs)))
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "chart"}):
        figure.savefig(file, metadata={"Date": None, "Creator": None})
