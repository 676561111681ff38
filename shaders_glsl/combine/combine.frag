#version 450
// Applies the G-buffer's materials to the light sums.
#pragma variants GBUFFER_TARGETS 2 3
#pragma variants RATE RATE_SINGLE RATE_SAMPLE
#pragma variants SUM_TARGETS 1 2
#define FIRST_SUM AFTER_GBUFFER
#include "gbuffer_read.glsl"
#include "sum_inputs.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    Surface surface = read_surface();
    out_color = encode_color(apply_material(surface, load_sums(THIS_SAMPLE, surface.roughness)));
}
