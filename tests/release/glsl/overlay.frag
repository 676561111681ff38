#version 450
// The linear display colour push.data[1], whatever the target's format.
#include "display.glsl"

layout(location = 0) out vec4 out_color;

void main() { out_color = from_mixable(push.data[1].rgb); }
