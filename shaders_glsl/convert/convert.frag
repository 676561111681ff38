#version 450
// Moves the lit picture from one encoding to another.
#pragma variants RATE RATE_SINGLE RATE_SAMPLE
#include "encoding.glsl"
#include "inputs.glsl"

INPUT(0) in_color;

layout(location = 0) out vec4 out_color;

void main() { out_color = encode_color(decode_light(LOAD(in_color, THIS_SAMPLE)).rgb); }
