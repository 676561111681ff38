#version 450
// Fills the samples that no mesh covers with the lit picture's background.
#include "relight.glsl"

layout(location = 0) out vec4 out_color;

void main() { out_color = borrow_light(0.0, vec2(0)); }
