// Sorts the samples of a pixel into distinct surfaces. A pixel with more than one is an edge.
//
// Samples are read from the tile each time that they are needed. An array of them would stay in registers for the
// whole light loop, which spills on Mali and Apple GPUs and leaves Adreno a quarter of its waves.
#ifndef TILELIGHT_SURFACES
#define TILELIGHT_SURFACES
#include "gbuffer_read.glsl"
#include "likeness.glsl"

// A shader that shares one sample's emission and ambient light among a surface's samples defines how to read them.
#ifndef LOAD_BASE_LIGHT
#define LOAD_BASE_LIGHT(sample_index) vec3(0)
#endif

const int ALL_SAMPLES = (1 << SAMPLES) - 1;

// The samples of a pixel that show one surface.
struct Patch {
    int mask;
    // Depth is linear across the picture, so the samples' mean depth at their mean place lies on the surface. That
    // place is the pixel's centre if the surface fills the pixel.
    vec2 uv;
    float depth;
};

// Of the samples in `candidates`, returns the ones whose colour, metallic and base light are like those of `lead`.
int samples_of_like_color(int lead, int candidates) {
    vec4 color = load_texels(lead).color;
    vec3 light = LOAD_BASE_LIGHT(lead);
    int alike = 0;
    for (; candidates != 0; candidates &= candidates - 1) {
        int other = findLSB(candidates);
        vec4 other_color = load_texels(other).color;
        bool same_metallic = USES_PALETTE || abs(color.a - other_color.a) < 0.1;
        if (same_metallic && same_color(color.rgb, other_color.rgb) && same_color(light, LOAD_BASE_LIGHT(other))) alike |= 1 << other;
    }
    return alike;
}

bool same_material(Texels a, Texels b) {
    return USES_PALETTE ? material_of(a) == material_of(b) : abs(spare_of(a.normal) - spare_of(b.normal)) < 0.1;
}

vec3 sample_position(int index, float depth) { return position_at(uv_at(sample_offset(index)), depth); }

// Finds the surface of the first sample in `remaining`, which must have one, and removes that surface's samples.
// Colours and shapes are compared in separate loops, so that each keeps few registers alive.
Patch take_surface(inout int remaining) {
    int lead = findLSB(remaining), mask = 1 << lead;
    int candidates = samples_of_like_color(lead, remaining & ~mask);

    Texels texels = load_texels(lead);
    float depth = load_depth(lead);
    vec3 position = sample_position(lead, depth), normal = unpack_normal(texels.normal);
    vec3 sum = vec3(sample_offset(lead), depth);
    for (; candidates != 0; candidates &= candidates - 1) {
        int other = findLSB(candidates);
        Texels other_texels = load_texels(other);
        float other_depth = load_depth(other);
        bool same_shape = depth == 0.0 || other_depth == 0.0 ? depth == other_depth
                        : same_normal(normal, unpack_normal(other_texels.normal))
                          && off_plane(position, normal, sample_position(other, other_depth)) < PLANE_TOLERANCE;
        if (same_shape && same_material(texels, other_texels)) {
            mask |= 1 << other;
            sum += vec3(sample_offset(other), other_depth);
        }
    }
    remaining &= ~mask;
    vec3 mean = sum / float(bitCount(mask));
    return Patch(mask, uv_at(mean.xy), mean.z);
}

Surface surface_of(Patch found) { return unpack_surface(load_texels(findLSB(found.mask)), position_at(found.uv, found.depth)); }

#endif
