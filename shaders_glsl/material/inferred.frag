#version 450
// Applies materials to light sums of a lower resolution, through a filter that ignores other surfaces.
// Kircher and Lawrance 2009, "Inferred Lighting".
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#include "base_light.glsl"
#include "encoding.glsl"
#include "gbuffer.glsl"
#include "likeness.glsl"
#include "sums.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform mediump sampler2D objects;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;
layout(set = SET_PASS, binding = SLOT_NORMAL) uniform sampler2D normals;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform sampler2D first_sums;
layout(set = SET_PASS, binding = SLOT_SECOND) uniform sampler2D second_sums;

layout(location = 0) out vec4 out_color;

float likeness(Surface surface, ivec2 texel, vec2 size) {
    float depth = fetch_clamped(depths, texel).r;
    float gap = off_plane(surface.position, surface.normal, position_at((vec2(texel) + 0.5) / size, depth));
    float aligned = max(dot(surface.normal, unpack_normal(fetch_clamped(normals, texel))), 0.1);
    bool same_object = unpack_index(fetch_clamped(objects, texel).xyz) == v_indices.x;
    // No weight is quite 0, so that a surface which the small picture missed takes the most similar texel.
    return max(depth_weight(0.25 * gap * size.y * push.pixel_size.y), 1e-6) * pow(aligned, 8.0)
         * (depth == 0.0 ? 1e-8 : same_object ? 1.0 : 1e-3);
}

void main() {
    Fragment fragment = read_fragment();
    Surface surface = fragment.surface;
    surface.roughness = to_byte_steps(surface.roughness);

    vec2 size = vec2(textureSize(depths, 0)), place = gl_FragCoord.xy * push.pixel_size * size - 0.5;
    vec4 first = vec4(0), second = vec4(0);
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        ivec2 texel = ivec2(floor(place)) + ivec2(tap & 1, tap >> 1);
        vec2 bilinear = max(1.0 - abs(place - vec2(texel)), 1e-3);
        float weight = bilinear.x * bilinear.y * likeness(surface, texel, size);
        first += weight * decode_light(fetch_clamped(first_sums, texel));
        second += weight * vec4(SUMS == SUMS_BOTH ? decode_light(fetch_clamped(second_sums, texel)).rgb : vec3(0), 1);
    }
    Sums sums = unpack_sums(first / second.w, second.rgb / second.w, surface.roughness);
    out_color = encode_color(base_light(fragment) + apply_material(surface, sums));
}
