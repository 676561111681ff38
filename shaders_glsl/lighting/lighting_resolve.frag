#version 450
// Lights each distinct surface of a multisampled pixel, tone-maps it, and writes the mean. This serves frames in
// which nothing else needs the lit samples, so the light buffer is only read.
#pragma variants INPUTS_ARE_TEXTURES false true
#pragma variants GBUFFER_TARGETS 2 3
#pragma variants COUNTING false true
#define RATE RATE_PIXEL
#include "display.glsl"
#include "lights.glsl"
#include "surfaces.glsl"

INPUT(AFTER_GBUFFER) in_light;

layout(location = 0) out vec4 out_color;

void main() {
    load_samples();
    [[unroll]] for (int i = 0; i < SAMPLES; i++) samples[i].light = decode_light(LOAD(in_light, i)).rgb;
    int remaining = ALL_SAMPLES;
    vec3 sum = vec3(0);
    do {
        Patch found = take_surface(remaining);
        vec3 radiance = found.first.light;
        if (found.first.depth > 0.0) {
            Surface surface = surface_of(found);
            radiance += min(apply_material(surface, sum_lights(surface, found.uv, 0)), HALF_MAX);
        }
        sum += to_mixable(radiance) * float(bitCount(found.mask));
    } while (remaining != 0);
    out_color = from_mixable(sum / float(SAMPLES));
}
