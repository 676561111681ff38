#version 450
// Lights the G-buffer.
#pragma variants GBUFFER_TARGETS 1 2 3
#pragma variants RATE 0 1 2 3 4
#pragma variants OUTPUTS 1 2
#pragma variants COUNTING 0 1
#include "display.glsl"
#include "lights.glsl"
#include "sums.glsl"
#include "surfaces.glsl"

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

Surface surface_of(Patch found) { return unpack_surface(found.first.texels, position_at(found.uv, found.first.depth)); }

// A light's volume may cover part of a pixel, and only the covered samples are in step with this subpass.
int covered_samples() { return LIGHTS == LIGHTS_ONE ? gl_SampleMaskIn[0] : ALL_SAMPLES; }

#if RATE == RATE_SINGLE || RATE == RATE_SAMPLE

void main() { write_light(read_surface(), this_uv()); }

#elif RATE == RATE_PIXEL

// The stencil has said that the pixel shows one surface.
void main() {
    vec4 sum = vec4(0);
    [[unroll]] for (int i = 0; i < SAMPLES; i++) {
        if ((covered_samples() >> i & 1) != 0) sum += vec4(sample_offset(i), load_depth(i), 1);
    }
    vec2 uv = uv_at(sum.xy / sum.w);
    write_light(unpack_surface(load_texels(findLSB(covered_samples())), position_at(uv, sum.z / sum.w)), uv);
}

#elif RATE == RATE_SURFACE

// The nth repeat of the draw lights the pixel's nth surface, and writes to that surface's samples.
void main() {
    load_samples();
    int remaining = covered_samples(), taken = 0;
    Patch found;
    do found = take_surface(remaining); while (taken++ < push.repeat && found.mask != 0);
    gl_SampleMask[0] = found.mask;
    // Some drivers run on after a discard, so the lights are behind a branch as well.
    if (found.mask != 0 && found.first.depth > 0.0) write_light(surface_of(found), found.uv);
    else discard;
}

#else

INPUT(AFTER_GBUFFER) in_light;

// Nothing follows the lighting, so each surface is tone-mapped here and the light buffer is never written again.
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
    out_first = from_mixable(sum / float(SAMPLES));
}

#endif
