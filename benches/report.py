"""The benchmark's results, as one document, as a scorecard against the targets, and as the manual's tables."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import targets

COLUMNS = {
    "frame_ms": ("Frame, ms", targets.frame_ms),
    "worst_ms": ("Worst, ms", targets.worst_ms),
    "cpu_ms": ("CPU, ms", targets.cpu_ms),
    "lighting_ms": ("Lighting, ms", targets.lighting_ms),
    "peak_mib": ("Peak resident, MiB", targets.peak_mib),
    "seconds": ("Whole run, s", targets.seconds),
}
BEVY_NOTE = (
    "† Bevy is taken at its better mode unless one is named. On a software driver a ratio to it flatters tilelight: "
    "Bevy keeps its lights in storage buffers, which are slow there, and its shading does more."
)
NOTES = ["The targets are set for lavapipe at 1280×720.", BEVY_NOTE]


def document(
    results: targets.Results, failures: dict[str, str], device: str, size: tuple[int, int], rounds: int
) -> dict[str, Any]:
    figures = targets.figures(results, size[0] * size[1])
    return {
        "format": 1,
        "device": device,
        "size": size,
        "rounds": rounds,
        "runs": [
            {"name": run} | {key: results.of(run, read) for key, (_, read) in COLUMNS.items()}
            for run in results.samples
        ],
        "failures": failures,
        "figures": [asdict(figure) | {"verdict": figure.verdict()} for figure in figures],
        "notes": NOTES,
    }


def number(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}" if value >= 100 else f"{value:.2f}"


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    lines = [headings, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def conditions_and_runs(report: dict[str, Any]) -> list[str]:
    width, height = report["size"]
    return [
        f"{report['device']}, {width}×{height}. Medians of interleaved rounds: {report['rounds']}.",
        table(
            ["Run", *(heading for heading, _ in COLUMNS.values())],
            ([run["name"], *(number(run[key]) for key in COLUMNS)] for run in report["runs"]),
        ),
    ]


def manual(report: dict[str, Any]) -> str:
    """What was measured, with no target, for docs/performance.md. A figure that the runs' table has is left out."""
    figures = [figure for figure in report["figures"] if figure["value"] is not None and not figure["repeats_a_run"]]
    paragraphs = [
        *conditions_and_runs(report),
        table(["Figure", "Measured"], ([figure["name"], number(figure["value"])] for figure in figures)),
        *([BEVY_NOTE] if any("†" in figure["name"] for figure in figures) else []),
    ]
    return "\n\n".join(paragraphs) + "\n"


def markdown(report: dict[str, Any]) -> str:
    def figure_row(figure: dict[str, Any]) -> list[str]:
        aim = "" if figure["aim"] is None else f"; aim {figure['aim']:g}"
        return [
            figure["name"],
            number(figure["value"]),
            f"{figure['bound']} {figure['target']:g}{aim}",
            figure["verdict"],
        ]

    verdicts = [figure["verdict"] for figure in report["figures"]]
    paragraphs = [
        *conditions_and_runs(report),
        table(["Figure", "Measured", "Target", "Verdict"], map(figure_row, report["figures"])),
        ", ".join(f"{verdicts.count(verdict)} {verdict}" for verdict in ("met", "MISSED", "not measured")) + ".",
        *(f"FAILED: {run}: {cause}" for run, cause in report["failures"].items()),
        *report["notes"],
    ]
    return "\n\n".join(paragraphs)
