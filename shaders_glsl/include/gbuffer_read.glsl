// The G-buffer as input attachments. Hooks may include this file.
// GBUFFER_TARGETS is the number of inputs after depth. Define RATE as RATE_SAMPLE in a multisampled subpass.
#ifndef TILELIGHT_GBUFFER_READ
#define TILELIGHT_GBUFFER_READ
#include "gbuffer.glsl"
#include "inputs.glsl"

#ifndef GBUFFER_TARGETS
#define GBUFFER_TARGETS 3
#endif
#define AFTER_GBUFFER (GBUFFER_TARGETS + 1)

INPUT(0) in_depth;
INPUT(1) in_normal;
#if GBUFFER_TARGETS > 1
INPUT(2) in_color;
#endif
#if GBUFFER_TARGETS > 2
INPUT(3) in_extra;
#endif

// The background has a depth of 0.
float load_depth(int sample_index) { return LOAD(in_depth, sample_index).r; }

Texels load_texels(int sample_index) {
    Texels texels = Texels(LOAD(in_normal, sample_index), vec4(0), vec4(0));
#if GBUFFER_TARGETS > 1
    texels.color = LOAD(in_color, sample_index);
#endif
#if GBUFFER_TARGETS > 2
    texels.extra = LOAD(in_extra, sample_index);
#endif
    return texels;
}

vec2 uv_at(vec2 offset_from_centre) { return (floor(gl_FragCoord.xy) + 0.5 + offset_from_centre) * push.pixel_size; }

// Where the sample being shaded lies in the picture.
vec2 this_uv() {
    return RATE == RATE_SINGLE && !AT_SAMPLE_ZERO ? gl_FragCoord.xy * push.pixel_size : uv_at(sample_offset(THIS_SAMPLE));
}

Surface read_surface() { return unpack_surface(load_texels(THIS_SAMPLE), position_at(this_uv(), load_depth(THIS_SAMPLE))); }

#endif
