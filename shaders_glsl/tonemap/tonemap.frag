#version 450
// Tone-maps each sample of the lit picture and takes their mean.
#pragma variants INPUTS_ARE_TEXTURES false true
#pragma variants RATE RATE_SINGLE RATE_PIXEL
#include "display.glsl"
#include "inputs.glsl"

INPUT(0) in_color;

layout(location = 0) out vec4 out_color;

void main() {
    const int COUNT = RATE == RATE_SINGLE ? 1 : SAMPLES;
    vec3 sum = vec3(0);
    [[unroll]] for (int i = 0; i < COUNT; i++) sum += to_mixable(decode_light(LOAD(in_color, i)).rgb);
    out_color = from_mixable(sum / float(COUNT));
}
