"""Replays a capture with RenderDoc's own module, and prints the event numbers of its render passes' beginnings."""

import importlib
import sys
from collections.abc import Iterator
from typing import Any

rd: Any = importlib.import_module("renderdoc")


def events(actions: Any) -> Iterator[Any]:
    for action in actions:
        yield from action.events
        yield from events(action.children)


rd.InitialiseReplay(rd.GlobalEnvironment(), [])
capture = rd.OpenCaptureFile()
capture.OpenFile(sys.argv[1], "", None)
_, replay = capture.OpenCapture(rd.ReplayOptions(), None)
chunks = replay.GetStructuredFile().chunks
for event in events(replay.GetRootActions()):
    if event.chunkIndex < len(chunks) and chunks[event.chunkIndex].name.startswith("vkCmdBeginRender"):
        print(event.eventId)
replay.Shutdown()
