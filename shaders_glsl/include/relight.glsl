// For msaa-rerender: takes a fragment's colour from the nearby pixels of the lit picture that lie on its plane.
#ifndef TILELIGHT_RELIGHT
#define TILELIGHT_RELIGHT
#include "display.glsl"
#include "likeness.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;

vec4 borrow_light(float depth, vec2 slope) {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 sum = 1e-9 * vec4(fetch_mixable(lit, pixel), 1);
    // A fragment that was lit itself keeps its colour, so that only edges are filtered.
    int taps = depth_gap(depth, fetch_clamped(depths, pixel).r) < 0.05 ? 0 : 9;
    for (int tap = 0; tap < taps; tap++) {
        ivec2 offset = ivec2(tap % 3, tap / 3) - 1;
        float gap = depth_gap(depth + dot(slope, vec2(offset)), fetch_clamped(depths, pixel + offset).r);
        sum += distance_weight(vec2(offset)) * depth_weight(2.0 * gap) * vec4(fetch_mixable(lit, pixel + offset), 1);
    }
    return from_mixable(sum.rgb / sum.a);
}

#endif
