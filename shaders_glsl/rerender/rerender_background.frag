#version 450
#include "relight.glsl"

layout(location = 0) out vec4 out_color;

void main() { out_color = borrow_light(0.0, vec2(0)); }
