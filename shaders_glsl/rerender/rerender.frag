#version 450
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#include "material.glsl"
#include "relight.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    // Taken before any neighbour is cut out.
    vec2 slope = SURFACE == SURFACE_FIELD ? vec2(0) : vec2(dFdx(gl_FragCoord.z), dFdy(gl_FragCoord.z));
    out_color = borrow_light(read_fragment().depth, slope);
}
