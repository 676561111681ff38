// Sorts the samples of a pixel into distinct surfaces. A pixel with more than one is an edge.
#ifndef TILELIGHT_SURFACES
#define TILELIGHT_SURFACES
#include "gbuffer_read.glsl"
#include "likeness.glsl"

struct Sample {
    Texels texels;
    vec3 position;
    vec3 normal;
    // Whatever else must be alike, such as emission.
    vec3 light;
    float depth;
};

// Indexed by constants only, so that it stays in registers.
Sample samples[SAMPLES];

const int ALL_SAMPLES = (1 << SAMPLES) - 1;

void load_samples() {
    [[unroll]] for (int i = 0; i < SAMPLES; i++) {
        Texels texels = load_texels(i);
        float depth = load_depth(i);
        samples[i] = Sample(texels, position_at(uv_at(sample_offset(i)), depth), unpack_normal(texels.normal), vec3(0), depth);
    }
}

bool same_material(Texels a, Texels b) {
    bool alike = USES_PALETTE ? material_of(a) == material_of(b)
               : max(abs(a.color.a - b.color.a), abs(spare_of(a.normal) - spare_of(b.normal))) < 0.1;
    return alike && same_color(a.color.rgb, b.color.rgb);
}

bool same_surface(Sample a, Sample b) {
    bool shape = a.depth == 0.0 || b.depth == 0.0 ? a.depth == b.depth
               : same_normal(a.normal, b.normal) && off_plane(a.position, a.normal, b.position) < PLANE_TOLERANCE;
    return shape && same_material(a.texels, b.texels) && same_color(a.light, b.light);
}

struct Patch {
    // The first of its samples, with the mean depth of them all.
    Sample first;
    vec2 uv;
    int mask;
};

// Takes the surface of the first sample in `remaining` out of it. Depth is linear across the picture, so the mean
// depth at the mean place lies on the surface: at the pixel's centre, if it fills the pixel.
Patch take_surface(inout int remaining) {
    Sample first = samples[SAMPLES - 1];
    [[unroll]] for (int i = SAMPLES - 2; i >= 0; i--) {
        if ((remaining >> i & 1) != 0) first = samples[i];
    }
    int mask = remaining & -remaining;
    vec4 sum = vec4(0);
    [[unroll]] for (int i = 0; i < SAMPLES; i++) {
        if (i > 0 && same_surface(first, samples[i])) mask |= remaining & 1 << i;
        if ((mask >> i & 1) != 0) sum += vec4(sample_offset(i), samples[i].depth, 1);
    }
    remaining &= ~mask;
    sum /= max(sum.w, 1.0);
    first.depth = sum.z;
    return Patch(first, uv_at(sum.xy), mask);
}

Surface surface_of(Patch found) { return unpack_surface(found.first.texels, position_at(found.uv, found.first.depth)); }

#endif
