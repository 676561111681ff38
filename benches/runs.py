"""Runs the programs under test, and keeps what each run measured."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from typing import Any

# A run of a minute evens out the machine's noise by itself; one of a few seconds needs many rounds.
SLOW_EVERY = 5


class RunFailed(Exception):
    """A program did not start, did not end well, or printed no JSON."""


@dataclass(frozen=True)
class Sample:
    """One run of one program."""

    report: dict[str, Any]
    seconds: float
    peak_mib: float


@dataclass(frozen=True)
class Run:
    """A program to measure. Unless it is `silent`, it prints one JSON document. A `slow` one sits out most rounds."""

    command: list[str]
    environment: dict[str, str] = field(default_factory=dict)
    silent: bool = False
    slow: bool = False

    def measure(self) -> Sample:
        # Files cannot fill up and block the child as pipes can, and only wait4 gives one child's peak memory.
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            try:
                child = subprocess.Popen(self.command, stdout=output, stderr=errors, env=os.environ | self.environment)
            except OSError as error:
                raise RunFailed(str(error)) from error
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode != 0:
                errors.seek(0)
                last_words = errors.read().decode(errors="replace").strip().splitlines()[-3:]
                raise RunFailed(f"exit status {child.returncode}: {' '.join(last_words)}")
            output.seek(0)
            try:
                report = {} if self.silent else json.load(output)
            except ValueError as error:
                raise RunFailed(f"its output is not JSON: {error}") from error
        units_per_mib = 2**20 if sys.platform == "darwin" else 2**10
        return Sample(report, seconds, usage.ru_maxrss / units_per_mib)


def interleave(runs: dict[str, Run], rounds: int) -> tuple[dict[str, list[Sample]], dict[str, str]]:
    """Runs each once a round, so that a busy spell slows all alike. Returns the samples, and why any run failed."""
    samples: dict[str, list[Sample]] = {name: [] for name in runs}
    failures: dict[str, str] = {}
    for number in range(1, rounds + 1):
        for name in [name for name in samples if not runs[name].slow or (number - 1) % SLOW_EVERY == 0]:
            print(f"tools/bench: round {number} of {rounds}: {name}", file=sys.stderr)
            try:
                samples[name].append(runs[name].measure())
            except RunFailed as error:
                print(f"tools/bench: {name} failed: {error}", file=sys.stderr)
                failures[name] = str(error)
                del samples[name]
    return samples, failures
