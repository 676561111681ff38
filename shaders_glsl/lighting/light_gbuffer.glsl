// What the shaders that light the G-buffer have in common.
#ifndef TILELIGHT_LIGHT_GBUFFER
#define TILELIGHT_LIGHT_GBUFFER
#pragma variants GBUFFER_TARGETS 1 2 3
#pragma variants OUTPUTS 1 2
#pragma variants COUNTING false true
#define TOUCHING COUNTING
#include "encoding.glsl"
#include "gbuffer_read.glsl"
#include "lights.glsl"
#include "sums.glsl"

#if COUNTING
layout(early_fragment_tests) in;
#endif

layout(location = 0) flat in int v_light;
layout(location = 0) out vec4 out_first;
#if OUTPUTS > 1
layout(location = 1) out vec4 out_second;
#endif

void write_light(Surface surface, vec2 uv) {
    Sums sums = sum_lights(surface, uv, v_light);
    out_first = SUMS == SUMS_NONE ? encode_color(apply_material(surface, sums)) : encode_light(pack_first_sum(sums));
#if OUTPUTS > 1
    out_second = encode_color(sums.specular);
#endif
}

// A light's volume may cover part of a pixel, and only the covered samples are in step with this subpass.
int covered_samples() { return LIGHTS == LIGHTS_ONE ? gl_SampleMaskIn[0] : (1 << SAMPLES) - 1; }

#endif
