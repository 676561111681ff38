#version 450
// Draws a mesh multisampled, with its colour taken from the lit picture.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#include "material.glsl"
#include "relight.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    // The derivatives are taken before any neighbouring fragment is discarded.
    vec2 slope = SURFACE == SURFACE_FIELD ? vec2(0) : vec2(dFdx(gl_FragCoord.z), dFdy(gl_FragCoord.z));
    out_color = borrow_light(read_fragment().depth, slope);
}
