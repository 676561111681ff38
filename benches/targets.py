"""The figures that tilelight is held to, and how each is worked out from the runs."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from runs import Sample

Reading = Callable[[Sample], float | None]


def reported(*keys: str) -> Reading:
    def read(sample: Sample) -> float | None:
        value: Any = sample.report
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return None if value is None else float(value)

    return read


def divide(above: float | None, below: float | None) -> float | None:
    return above / below if above is not None and below else None


def passes_ms(sample: Sample, prefix: str = "") -> float | None:
    times = [entry["gpu_ms"] for entry in sample.report.get("passes", []) if entry["name"].startswith(prefix)]
    return sum(time["median"] for time in times) if times and None not in times else None


def lighting_ms(sample: Sample) -> float | None:
    return passes_ms(sample, "lighting")


def unaccounted_percent(sample: Sample) -> float | None:
    share = divide(passes_ms(sample), reported("gpu_ms", "median")(sample))
    return None if share is None else 100 * abs(1 - share)


def evaluated_per_reaching(sample: Sample) -> float | None:
    evaluated, reaching = (reported("lighting", f"lights_{kind}_per_pixel") for kind in ("evaluated", "reaching"))
    return divide(evaluated(sample), reaching(sample))


def attachment_bytes(sample: Sample) -> float | None:
    load, store = (reported("bandwidth", f"attachment_{kind}_bytes")(sample) for kind in ("load", "store"))
    return None if load is None or store is None else load + store


def peak_mib(sample: Sample) -> float:
    return sample.peak_mib


def seconds(sample: Sample) -> float:
    return sample.seconds


frame_ms = reported("frame_ms", "median")
cpu_ms = reported("cpu_ms", "median")
worst_ms = reported("worst_frame", "frame_ms", "median")
shaded = reported("lighting", "shaded_per_pixel")


@dataclass(frozen=True)
class Figure:
    name: str
    value: float | None
    bound: Literal["at most", "at least", "under", "exactly"]
    target: float
    aim: float | None = None
    # Whether the value is one cell of the table of runs.
    repeats_a_run: bool = False

    def verdict(self) -> str:
        if self.value is None:
            return "not measured"
        met = {
            "at most": self.value <= self.target,
            "at least": self.value >= self.target,
            "under": self.value < self.target,
            "exactly": self.value == self.target,
        }
        return "met" if met[self.bound] else "MISSED"


@dataclass(frozen=True)
class Results:
    samples: dict[str, list[Sample]]

    def of(self, run: str, read: Reading = frame_ms) -> float | None:
        """The median over the rounds; None if the run was left out or the device cannot measure it."""
        values = [value for value in map(read, self.samples.get(run, [])) if value is not None]
        return statistics.median(values) if values else None

    def of_bevy(self, scene: str, read: Reading = frame_ms) -> float | None:
        """Bevy at its better mode. With only one mode run, the better is not known."""
        deferred, forward = (self.of(f"{scene}/bevy-{mode}", read) for mode in ("deferred", "forward"))
        return None if deferred is None or forward is None else min(deferred, forward)


def figures(results: Results, pixels: int) -> list[Figure]:
    of, bevy = results.of, results.of_bevy
    hall, edge, sponza = of("hall-1024"), of("hall-1024/msaa-edge"), of("sponza")
    lighting_share = divide(of("hall-1024/msaa-edge", lighting_ms), of("hall-1024/msaa", lighting_ms))
    lean = divide(of("sponza/lean"), of("sponza/msaa-edge"))
    memory = of("sponza", peak_mib)
    return [
        Figure("hall-1024: time ÷ the floor's", divide(hall, of("hall-1024/floor")), "at most", 1.35, 1.2),
        Figure("hall-1024: speed ÷ Bevy's deferred †", divide(of("hall-1024/bevy-deferred"), hall), "at least", 10),
        Figure("hall-1024: speed ÷ Bevy's †", divide(bevy("hall-1024"), hall), "at least", 15),
        Figure("SwiftShader: speed ÷ Bevy's †", divide(bevy("swiftshader"), of("swiftshader")), "at least", 3),
        Figure("Sponza: speed ÷ Bevy's †", divide(bevy("sponza"), sponza), "at least", 8),
        Figure("hall-10240: time ÷ hall-1024's", divide(of("hall-10240"), hall), "at most", 1.5),
        *(
            Figure(f"{scene}: lights evaluated ÷ reaching", of(scene, evaluated_per_reaching), "at most", 2, 1.3)
            for scene in ("hall-1024", "hall-10240")
        ),
        Figure("msaa-edge: time ÷ no anti-aliasing", divide(edge, hall), "at most", 2.4, 2),
        Figure("Sponza: the lean steady frame's time ÷ msaa-edge alone", lean, "at most", 2.5, 2),
        Figure("msaa-edge: speed ÷ Bevy's with none †", divide(bevy("hall-1024"), edge), "at least", 3),
        Figure("msaa-edge: lighting time ÷ msaa's", lighting_share, "at most", 0.5),
        Figure("msaa-edge: samples shaded a pixel, hall-1024", of("hall-1024/msaa-edge", shaded), "at most", 1.2),
        Figure("msaa-edge: samples shaded a pixel, Sponza", of("sponza/msaa-edge", shaded), "at most", 1.3),
        *(
            Figure(f"{run}: attachment bytes a pixel", divide(of(run, attachment_bytes), pixels), "exactly", 4)
            for run in ("hall-1024", "hall-1024/msaa-edge")
        ),
        Figure("hall-1024: passes' sum off the frame's, %", of("hall-1024", unaccounted_percent), "at most", 20),
        Figure("10,000 objects and 10,000 still lights: CPU ms", of("crowd", cpu_ms), "under", 8, repeats_a_run=True),
        Figure("First picture, warm: seconds", of("first-picture", seconds), "at most", 2, repeats_a_run=True),
        Figure("Sponza: peak resident MiB", memory, "under", 1024, repeats_a_run=True),
        Figure("Sponza: peak resident ÷ Bevy's", divide(memory, bevy("sponza", peak_mib)), "at most", 0.5),
    ]
