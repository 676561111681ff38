#version 450
// Copies the first sample of a multisampled G-buffer into a single-sampled one.
#pragma variants INPUTS_ARE_TEXTURES false true
#pragma variants GBUFFER_TARGETS 2 3
#define RATE RATE_PIXEL
#include "gbuffer_read.glsl"
#include "gbuffer_write.glsl"

INPUT(AFTER_GBUFFER) in_light;

void main() {
    write_texels(load_texels(0), LOAD(in_light, 0));
    gl_FragDepth = load_depth(0);
}
