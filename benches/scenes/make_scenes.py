#!/usr/bin/env python3
"""Writes hall-64.gltf, hall-1024.gltf, hall-10240.gltf and crowd.gltf into the folder given.

One colonnade, one camera, N point lights. The lights' range shrinks as N grows, so that
about the same number reach each surface point and only the count differs.
"""

import colorsys
import random
import sys
from pathlib import Path

from gltf_writer import Document, perspective, quad, sphere, tube, turn

HALF_WIDTH, HEIGHT, HALF_LENGTH = 8, 7, 20


def hall(light_count: int) -> Document:
    doc, rng = Document(), random.Random(1)
    floor = doc.mesh(quad(), doc.material((0.5, 0.5, 0.5), 0, 0.35))
    wall = doc.mesh(quad(), doc.material((0.7, 0.65, 0.6), 0, 0.8))
    column = doc.mesh(tube(), doc.material((0.8, 0.8, 0.75), 0, 0.5))
    balls = [
        doc.mesh(sphere(), doc.material(colorsys.hsv_to_rgb(i / 8, 0.5, 0.9), i % 2, 0.25 + 0.07 * i)) for i in range(8)
    ]

    slab = [HALF_WIDTH, HALF_LENGTH, 1]
    doc.node(mesh=floor, rotation=turn(pitch=-90), scale=slab)
    doc.node(mesh=wall, rotation=turn(pitch=90), scale=slab, translation=[0, HEIGHT, 0])
    for side in (-1, 1):
        doc.node(
            mesh=wall,
            rotation=turn(-90 * side),
            scale=[HALF_LENGTH, HEIGHT / 2, 1],
            translation=[side * HALF_WIDTH, HEIGHT / 2, 0],
        )
        doc.node(
            mesh=wall,
            rotation=turn(90 + 90 * side),
            scale=[HALF_WIDTH, HEIGHT / 2, 1],
            translation=[0, HEIGHT / 2, side * HALF_LENGTH],
        )
    for x in (-6, -3, 3, 6):
        for z in range(-18, 19, 3):
            doc.node(mesh=column, scale=[0.35, HEIGHT, 0.35], translation=[x, 0, z])
    for _ in range(120):
        r = rng.uniform(0.2, 0.55)
        doc.node(mesh=rng.choice(balls), scale=[r, r, r], translation=[rng.uniform(-7, 7), r, rng.uniform(-19, 14)])

    reach = 2.5 * (1024 / light_count) ** (1 / 3)
    for _ in range(light_count):
        light = {
            "type": "point",
            "range": reach,
            "intensity": 0.12 * reach**2,
            "color": colorsys.hsv_to_rgb(rng.random(), 0.8, 1),
        }
        doc.light(light, translation=[rng.uniform(-7.8, 7.8), rng.uniform(0.2, 6.8), rng.uniform(-19.8, 19.8)])
    doc.camera(perspective(), translation=[1, 2.4, 18], rotation=turn(8, -6))
    return doc


def crowd(count: int) -> Document:
    """The hall with as many small objects as lights: work for the CPU, and little more for the rasterizer."""
    doc, rng = hall(count), random.Random(2)
    flakes = [doc.mesh(quad(), doc.material(colorsys.hsv_to_rgb(i / 8, 0.5, 0.9), 0, 0.5)) for i in range(8)]
    for _ in range(count):
        place = [rng.uniform(-HALF_WIDTH, HALF_WIDTH), rng.uniform(0, HEIGHT), rng.uniform(-HALF_LENGTH, HALF_LENGTH)]
        doc.node(mesh=rng.choice(flakes), scale=[0.04] * 3, rotation=turn(rng.uniform(-60, 60)), translation=place)
    return doc


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: make_scenes.py FOLDER")
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for count in (64, 1024, 10240):
        hall(count).write(folder / f"hall-{count}.gltf")
    crowd(10_000).write(folder / "crowd.gltf")
