#version 450
// Lights each distinct surface of a multisampled pixel, tone-maps it, and writes the mean. This serves frames in
// which nothing else needs the lit samples, so the light buffer is only read.
#pragma variants INPUTS_ARE_TEXTURES false true
#pragma variants GBUFFER_TARGETS 2 3
#pragma variants COUNTING false true
#define TOUCHING COUNTING
#define RATE RATE_PIXEL
#include "display.glsl"
#include "lights.glsl"
#include "gbuffer_read.glsl"

INPUT(AFTER_GBUFFER) in_light;
#define LOAD_BASE_LIGHT(index) decode_light(LOAD(in_light, index)).rgb
#include "surfaces.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    int remaining = ALL_SAMPLES;
    vec3 sum = vec3(0);
    do {
        Patch found = take_surface(remaining);
        vec3 radiance = vec3(0);
        if (found.depth > 0.0) {
            Surface surface = surface_of(found);
            radiance = min(apply_material(surface, sum_lights(surface, found.uv, 0)), HALF_MAX);
        }
        // The mask is never empty. Without this branch lavapipe 22.3 lets the sum of a pixel that has left the loop
        // change while its neighbours go round again. Testing at the loop's start also works, but costs it 12%.
        if (found.mask != 0) sum += to_mixable(radiance + LOAD_BASE_LIGHT(findLSB(found.mask))) * float(bitCount(found.mask));
    } while (remaining != 0);
    out_color = from_mixable(sum / float(SAMPLES));
}
