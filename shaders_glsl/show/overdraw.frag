#version 450
// Adds one for each fragment that is not cut out.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#include "material.glsl"

layout(location = 0) out mediump vec4 out_count;

void main() {
    read_fragment();
    out_count = vec4(1);
}
