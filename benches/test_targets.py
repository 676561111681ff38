"""Checks that runs are measured and judged as the table says."""

import sys
import unittest
from typing import Any

import report
from runs import Run, Sample, interleave
from targets import Figure, Results, figures


def timed(*frames_ms: float, **rest: Any) -> list[Sample]:
    return [Sample({"frame_ms": {"median": time}} | rest, 1, 100) for time in frames_ms]


def figure(name: str, samples: dict[str, list[Sample]]) -> Figure:
    return next(figure for figure in figures(Results(samples), pixels=1) if figure.name.startswith(name))


class Verdicts(unittest.TestCase):
    def test_bevy_is_taken_at_its_faster_mode(self) -> None:
        samples = {"sponza": timed(10, 11, 900), "sponza/bevy-deferred": timed(110), "sponza/bevy-forward": timed(77)}
        speed = figure("Sponza: speed", samples)
        self.assertEqual((speed.value, speed.verdict()), (7, "MISSED"))
        del samples["sponza/bevy-forward"]
        self.assertEqual(figure("Sponza: speed", samples).verdict(), "not measured")

    def test_lighting_time_sums_the_lighting_passes_alone(self) -> None:
        def passes(**times: float | None) -> list[Sample]:
            return timed(1, passes=[{"name": name, "gpu_ms": ms and {"median": ms}} for name, ms in times.items()])

        samples = {"hall-1024/msaa": passes(gbuffer=50, lighting=20)}
        samples["hall-1024/msaa-edge"] = passes(gbuffer=50, lighting=5, lighting_edges=3)
        share = figure("msaa-edge: lighting", samples)
        self.assertEqual((share.value, share.verdict()), (0.4, "met"))
        samples["hall-1024/msaa-edge"] = passes(lighting=None)
        self.assertIsNone(figure("msaa-edge: lighting", samples).value)

    def test_the_lean_ratio_is_of_the_steady_frame_and_the_manual_judges_nothing(self) -> None:
        samples = {"sponza/msaa-edge": timed(100), "sponza/lean": timed(260, worst_frame={"frame_ms": {"median": 345}})}
        lean = figure("Sponza: the lean", samples)
        self.assertEqual((lean.value, lean.verdict()), (2.6, "MISSED"))
        text = report.manual(report.document(Results(samples), {}, "none", (1, 1), 1))
        self.assertTrue("2.60" in text and "345" in text, text)
        for word in ("MISSED", "at most", "not measured", "Bevy"):
            self.assertNotIn(word, text)

    def test_each_run_has_its_own_peak_and_a_failure_is_shown(self) -> None:
        programs = {"large": "b'x' * 2**27; print({})", "small": "print({})", "broken": "raise SystemExit('no device')"}
        samples, failures = interleave({name: Run([sys.executable, "-c", code]) for name, code in programs.items()}, 2)
        self.assertEqual({name: len(taken) for name, taken in samples.items()}, {"large": 2, "small": 2})
        self.assertGreater(samples["large"][0].peak_mib, samples["small"][0].peak_mib + 64)
        text = report.markdown(report.document(Results(samples), failures, "none", (1, 1), 2))
        self.assertIn("FAILED: broken: exit status 1: no device", text)
