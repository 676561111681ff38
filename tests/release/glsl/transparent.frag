#version 450
// Half covers what is there with the radiance push.data[1].
#include "encoding.glsl"

layout(location = 0) out vec4 out_color;

void main() { out_color = encode_premultiplied(0.5 * push.data[1].rgb, 0.5); }
