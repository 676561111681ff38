#version 450
// The pre-pass's G-buffer: normal and roughness, and for inferred lighting the object's index.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#pragma variants OUTPUTS 1 2
#include "gbuffer.glsl"
#include "material.glsl"

layout(location = 0) out vec4 out_normal;
#if OUTPUTS > 1
layout(location = 1) out mediump vec4 out_object;
#endif

void main() {
    Surface surface = read_fragment().surface;
    out_normal = pack_normal(surface.normal, LAYOUT == LAYOUT_THIN ? 0.0 : to_byte_steps(surface.roughness));
#if OUTPUTS > 1
    out_object = vec4(pack_index(v_indices.x), 0);
#endif
}
