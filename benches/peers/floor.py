#!/usr/bin/env python3
"""Times a hall scene with perfect, free light culling on Mesa's rasterizer: floor.py LIGHTS [WxH].

It fills a 96-bit G-buffer front to back, then evaluates at every pixel as many GGX lights as reach
the average pixel. Finding those lights costs nothing here, so the picture is wrong: it is the
time for a real renderer to approach. It uses OpenGL, whose rasterizer and shader compiler lavapipe shares.
Needs the Python packages moderngl and numpy, and Debian's libegl-dev, libgl-dev and libgl1-mesa-dri.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "scenes"))
from make_scenes import hall

GEOMETRY_VERTEX = """#version 430
in vec3 position, normal; in vec4 surface; out vec3 n; flat out vec4 s; uniform vec2 focal;
void main() { n = normal; s = surface; gl_Position = vec4(position.xy * focal, -position.z - 0.2, -position.z); }"""
GEOMETRY_FRAGMENT = """#version 430
in vec3 n; flat in vec4 s; layout(location = 0) out vec4 a; layout(location = 1) out vec4 b;
void main() { a = s; b = vec4(normalize(n) * 0.5 + 0.5, 0); }"""
SCREEN_VERTEX = """#version 430
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }"""
SHADING = """#version 430
layout(binding = 0) uniform sampler2D albedo; layout(binding = 1) uniform sampler2D normals;
layout(binding = 2) uniform sampler2D depth; uniform vec4 ray; out vec4 color;
vec3 p, n, v, diffuse, f0; float a2, nv, gv;
void read_surface() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec4 a = texelFetch(albedo, at, 0), b = texelFetch(normals, at, 0);
    p = vec3(gl_FragCoord.xy * ray.xy + ray.zw, -1) * (0.1 / (1 - texelFetch(depth, at, 0).r));
    n = normalize(b.xyz * 2 - 1); v = normalize(-p); nv = abs(dot(n, v));
    a2 = a.a * a.a * a.a * a.a; gv = sqrt(nv * nv * (1 - a2) + a2);
    diffuse = a.rgb * (1 - b.a) / 3.14159; f0 = mix(vec3(0.04), a.rgb, b.a);
}
vec3 shade(vec4 place, vec3 intensity) {
    vec3 l = place.xyz - p; float d2 = dot(l, l), x = d2 * place.w; l *= inversesqrt(d2);
    vec3 h = normalize(l + v); float nl = max(dot(n, l), 0), nh = dot(n, h), k = nh * nh * (a2 - 1) + 1;
    float w = 1 - dot(v, h), w2 = w * w; vec3 f = f0 + (1 - f0) * (w2 * w2 * w);
    float specular = a2 * 0.159155 / (k * k * (nl * gv + nv * sqrt(nl * nl * (1 - a2) + a2)));
    return mix(diffuse, vec3(specular), f) * intensity * (max(1 - x * x, 0) * nl / d2);
}"""
FIXED_LIGHTS = """
uniform vec4 places[%d]; uniform vec3 intensity;
void main() {
    read_surface(); vec3 sum = vec3(0);
    for (int i = 0; i < places.length(); i++) sum += shade(places[i], intensity);
    color = vec4(sum, 1);
}"""


def rotation(node: dict[str, Any]) -> NDArray[Any]:
    *axis, w = node.get("rotation", [0, 0, 0, 1])
    cross = np.cross(np.eye(3), axis)
    return np.asarray(np.eye(3) + 2 * w * cross + 2 * cross @ cross)


class Hall:
    """The scene in view space, its G-buffer, and the pass that fills it."""

    def __init__(self, light_count: int, size: tuple[int, int]) -> None:
        doc = hall(light_count)
        nodes = doc.json["nodes"]
        eye, view = np.array(nodes[-1]["translation"]), rotation(nodes[-1])

        def read(index: int, dtype: str) -> NDArray[Any]:
            span = doc.json["bufferViews"][doc.json["accessors"][index]["bufferView"]]
            return np.frombuffer(doc.blob, dtype, span["byteLength"] // 4, span["byteOffset"])

        objects = []
        for node in (n for n in nodes if "mesh" in n):
            primitive = doc.json["meshes"][node["mesh"]]["primitives"][0]
            pbr = doc.json["materials"][primitive["material"]]["pbrMetallicRoughness"]
            p, n = (read(primitive["attributes"][key], "<f4").reshape(-1, 3) for key in ("POSITION", "NORMAL"))
            p = ((p * node["scale"]) @ rotation(node).T + node.get("translation", [0, 0, 0]) - eye) @ view
            surface = np.tile([*pbr["baseColorFactor"][:3], pbr["roughnessFactor"]], (len(p), 1))
            objects.append((np.hstack([p, n @ rotation(node).T @ view, surface]), read(primitive["indices"], "<u4")))
        objects.sort(key=lambda o: -o[0][:, 2].min())
        starts = np.cumsum([0] + [len(vertices) for vertices, _ in objects])
        self.lights = (np.array([n["translation"] for n in nodes if "extensions" in n]) - eye) @ view
        self.reach = doc.lights[0]["range"]

        settings: dict[str, Any] = {"backend": "egl"}
        self.gl = gl = moderngl.create_context(standalone=True, require=430, **settings)
        self.size, self.focal = size, np.array([size[1] / size[0], 1]) / np.tan(0.5)
        program = gl.program(GEOMETRY_VERTEX, GEOMETRY_FRAGMENT)
        program["focal"] = self.focal
        vertices = gl.buffer(np.vstack([v for v, _ in objects]).astype("f4"))
        indices = gl.buffer(
            np.concatenate([i + start for (_, i), start in zip(objects, starts[:-1], strict=True)]).astype("u4")
        )
        self.geometry = gl.vertex_array(program, [(vertices, "3f 3f 4f", "position", "normal", "surface")], indices)
        self.textures = [gl.texture(size, 4), gl.texture(size, 4), gl.depth_texture(size)]
        self.textures[2].compare_func = ""
        self.gbuffer, self.target = gl.framebuffer(self.textures[:2], self.textures[2]), gl.simple_framebuffer(size)

    def fill(self) -> None:
        self.gbuffer.use()
        self.gbuffer.clear()
        self.gl.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        self.geometry.render()

    def positions(self) -> NDArray[Any]:
        self.fill()
        width, height = self.size
        distance = 0.1 / (1 - np.frombuffer(self.textures[2].read(), "f4").reshape(height, width, 1))
        x, y = np.meshgrid((np.arange(width) + 0.5) / width * 2 - 1, (np.arange(height) + 0.5) / height * 2 - 1)
        return np.asarray(np.dstack([x / self.focal[0], y / self.focal[1], -np.ones_like(x)]) * distance)

    def light(self, draw: moderngl.VertexArray, vertices: int = 3) -> None:
        draw.program["ray"] = (*(2 / self.focal / self.size), *(-1 / self.focal))
        self.target.use()
        self.gl.enable_only(moderngl.NOTHING)
        for unit, texture in enumerate(self.textures):
            texture.use(unit)
        draw.render(vertices=vertices)

    def median_ms(self, work: Callable[[], object]) -> float:
        times = []
        for _ in range(17):
            start = time.perf_counter()
            work()
            self.gl.finish()
            times.append((time.perf_counter() - start) * 1e3)
        return round(statistics.median(times[2:]), 2)


def main(light_count: str, size: str = "1280x720") -> None:
    width, height = map(int, size.split("x"))
    scene = Hall(int(light_count), (width, height))
    points = scene.positions()[::16, ::16].reshape(-1, 1, 3)
    reaching = (np.linalg.norm(points - scene.lights, axis=-1) < scene.reach).sum(-1).mean()
    count = max(round(reaching), 1)
    program = scene.gl.program(SCREEN_VERTEX, SHADING + FIXED_LIGHTS % count)
    places = program["places"]
    assert isinstance(places, moderngl.Uniform)
    places.write(np.hstack([scene.lights[:count], np.full((count, 1), 1e-4)]).astype("f4"))
    program["intensity"] = (9, 9, 9)
    draw = scene.gl.vertex_array(program, [])

    def frame() -> None:
        scene.fill()
        scene.light(draw)

    times = {"geometry_ms": scene.median_ms(scene.fill), "frame_ms": {"median": scene.median_ms(frame)}}
    print(json.dumps({"lights_reaching_per_pixel": round(reaching, 2)} | times))


if __name__ == "__main__":
    if not 1 < len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
