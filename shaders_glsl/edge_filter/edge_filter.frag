#version 450
// Softens the edges of a picture with one sample a pixel. ALTERNATE: by a noisy disc in place of a blur.
#pragma variants GBUFFER_TARGETS 0 1 2
#include "display.glsl"
#include "gbuffer.glsl"
#include "likeness.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;
layout(set = SET_PASS, binding = SLOT_NORMAL) uniform sampler2D normals;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D objects;

layout(location = 0) out vec4 out_color;

// No two of these are closer than 0.7.
const vec2 POISSON_DISC[8] = {
    vec2(0.0, 0.0), vec2(0.72, 0.08), vec2(0.52, 0.79), vec2(-0.20, 0.73),
    vec2(-0.86, 0.43), vec2(-0.69, -0.28), vec2(-0.25, -0.92), vec2(0.47, -0.62),
};

bool differs(ivec2 pixel, ivec2 other) {
    bool unlike = false;
#if GBUFFER_TARGETS > 0
    unlike = !same_normal(unpack_normal(fetch_clamped(normals, pixel)), unpack_normal(fetch_clamped(normals, other)));
#endif
#if GBUFFER_TARGETS > 1
    unlike = unlike || fetch_clamped(objects, pixel).a != fetch_clamped(objects, other).a;
#endif
    return unlike;
}

// Across a plane each depth is the mean of its two neighbours', whatever the slope.
bool is_edge_along(ivec2 pixel, ivec2 axis) {
    axis *= ivec2(greaterThan(pixel, ivec2(0))) * ivec2(lessThan(pixel + 1, textureSize(depths, 0)));
    float between = 0.5 * (fetch_clamped(depths, pixel - axis).r + fetch_clamped(depths, pixel + axis).r);
    return depth_gap(fetch_clamped(depths, pixel).r, between) > 0.5 || differs(pixel, pixel - axis) || differs(pixel, pixel + axis);
}

// Wide along the edge and narrow across it, so that steps are smoothed and the edge stays sharp.
vec4 blur(ivec2 pixel) {
    vec3 colors[9], across = vec3(0), down = vec3(0);
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        vec2 offset = vec2(tap % 3, tap / 3) - 1.0;
        colors[tap] = fetch_mixable(lit, pixel + ivec2(offset));
        across += colors[tap] * offset.x * (2.0 - abs(offset.y));
        down += colors[tap] * offset.y * (2.0 - abs(offset.x));
    }
    vec2 normal = normalize_or(vec3(length(across), length(down) * sign_not_zero(vec2(dot(across, down))).x, 0), vec3(0)).xy;
    vec4 sum = vec4(0);
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        vec2 offset = vec2(tap % 3, tap / 3) - 1.0;
        sum += distance_weight(vec2(0.6 * length(offset), 1.3 * dot(offset, normal))) * vec4(colors[tap], 1);
    }
    return sum;
}

vec4 noisy_disc() {
    vec2 turn = normalize(spiral(0, 1, pixel_noise(gl_FragCoord.xy)));
    vec4 sum = vec4(0);
    [[unroll]] for (int tap = 0; tap < POISSON_DISC.length(); tap++) {
        vec2 offset = mat2(turn.x, turn.y, -turn.y, turn.x) * POISSON_DISC[tap];
        sum += distance_weight(1.5 * offset) * vec4(fetch_mixable(lit, ivec2(floor(gl_FragCoord.xy + offset))), 1);
    }
    return sum;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    bool edge = is_edge_along(pixel, ivec2(1, 0)) || is_edge_along(pixel, ivec2(0, 1));
    vec4 sum = !edge ? vec4(fetch_mixable(lit, pixel), 1) : ALTERNATE ? noisy_disc() : blur(pixel);
    out_color = SHOW == SHOW_EDGES ? vec4(vec3(edge), 1) : from_mixable(sum.rgb / sum.a);
}
