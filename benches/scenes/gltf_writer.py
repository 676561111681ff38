"""Just enough of a glTF 2.0 writer for the generated benchmark and test scenes."""

import base64
import json
import math
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any

Vec = tuple[float, float, float]
Object = dict[str, Any]
Mesh = tuple[list[Vec], list[Vec], list[int]]  # positions, normals, indices


def grid(surface: Callable[[float, float], tuple[Vec, Vec]], columns: int, rows: int) -> Mesh:
    """Tessellates surface(u, v) -> (position, normal); d/du x d/dv points outwards."""
    points = [surface(c / columns, r / rows) for r in range(rows + 1) for c in range(columns + 1)]
    indices = []
    for r in range(rows):
        for c in range(columns):
            a = r * (columns + 1) + c
            b = a + columns + 1
            indices += [a, a + 1, b + 1, a, b + 1, b]
    return [p for p, _ in points], [n for _, n in points], indices


def quad() -> Mesh:
    """The square from -1 to 1 in x and y, facing +z."""
    return grid(lambda u, v: ((2 * u - 1, 2 * v - 1, 0), (0, 0, 1)), 1, 1)


def sphere(columns: int = 32, rows: int = 16) -> Mesh:
    def surface(u: float, v: float) -> tuple[Vec, Vec]:
        a, b = 2 * math.pi * u, math.pi * v
        n = (math.sin(b) * math.sin(a), -math.cos(b), math.sin(b) * math.cos(a))
        return n, n

    return grid(surface, columns, rows)


def tube(columns: int = 24) -> Mesh:
    """An open cylinder of radius 1 from y = 0 to y = 1."""

    def surface(u: float, v: float) -> tuple[Vec, Vec]:
        x, z = math.sin(2 * math.pi * u), math.cos(2 * math.pi * u)
        return (x, v, z), (x, 0, z)

    return grid(surface, columns, 1)


def turn(yaw: float = 0, pitch: float = 0) -> list[float]:
    """The quaternion of a pitch about x and then a yaw about y, in degrees."""
    y, p = math.radians(yaw) / 2, math.radians(pitch) / 2
    sy, cy, sp, cp = math.sin(y), math.cos(y), math.sin(p), math.cos(p)
    return [cy * sp, sy * cp, -sy * sp, cy * cp]


class Document:
    def __init__(self) -> None:
        self.blob = bytearray()
        self.lights: list[Object] = []
        self.json: dict[str, list[Object]] = {
            key: [] for key in ("nodes", "meshes", "materials", "accessors", "bufferViews", "cameras")
        }

    def _add(self, key: str, item: Object) -> int:
        self.json[key].append(item)
        return len(self.json[key]) - 1

    def _accessor(self, data: bytes, target: int, **fields: Any) -> int:
        view = {"buffer": 0, "byteOffset": len(self.blob), "byteLength": len(data), "target": target}
        self.blob += data
        return self._add("accessors", {"bufferView": self._add("bufferViews", view), **fields})

    def _vectors(self, values: list[Vec]) -> int:
        data = b"".join(struct.pack("<3f", *v) for v in values)
        axes = list(zip(*struct.iter_unpack("<3f", data), strict=True))
        bounds = {"min": [min(a) for a in axes], "max": [max(a) for a in axes]}
        return self._accessor(data, 34962, componentType=5126, type="VEC3", count=len(values), **bounds)

    def material(self, color: Vec, metallic: float, roughness: float, alpha: float = 1, **fields: Any) -> int:
        pbr = {"baseColorFactor": [*color, alpha], "metallicFactor": metallic, "roughnessFactor": roughness}
        return self._add("materials", {"pbrMetallicRoughness": pbr, **fields})

    def mesh(self, mesh: Mesh, material: int) -> int:
        positions, normals, indices = mesh
        data = struct.pack(f"<{len(indices)}I", *indices)
        primitive = {
            "attributes": {"POSITION": self._vectors(positions), "NORMAL": self._vectors(normals)},
            "indices": self._accessor(data, 34963, componentType=5125, type="SCALAR", count=len(indices)),
            "material": material,
        }
        return self._add("meshes", {"primitives": [primitive]})

    def node(self, **fields: Any) -> None:
        self._add("nodes", fields)

    def light(self, light: Object, **placement: Any) -> None:
        self.lights.append(light)
        self.node(extensions={"KHR_lights_punctual": {"light": len(self.lights) - 1}}, **placement)

    def camera(self, camera: Object, **placement: Any) -> None:
        self.node(camera=self._add("cameras", camera), **placement)

    def write(self, path: Path) -> None:
        uri = "data:application/octet-stream;base64," + base64.b64encode(self.blob).decode()
        document = {
            "asset": {"version": "2.0"},
            "scene": 0,
            "scenes": [{"nodes": list(range(len(self.json["nodes"])))}],
            "buffers": [{"byteLength": len(self.blob), "uri": uri}],
            **{key: items for key, items in self.json.items() if items},
        }
        if self.lights:
            document["extensionsUsed"] = ["KHR_lights_punctual"]
            document["extensions"] = {"KHR_lights_punctual": {"lights": self.lights}}
        path.write_text(json.dumps(document))


def perspective(yfov: float = 1.0, znear: float = 0.1, zfar: float | None = 100) -> Object:
    far = {} if zfar is None else {"zfar": zfar}
    return {"type": "perspective", "perspective": {"yfov": yfov, "znear": znear, **far}}
