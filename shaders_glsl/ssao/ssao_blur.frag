#version 450
// Averages the sixteen rotations of the occlusion's spiral, without crossing edges.
#include "likeness.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform mediump sampler2D noisy;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;

layout(location = 0) out mediump vec4 out_open;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float depth = texelFetch(depths, pixel, 0).r;
    vec2 sum = vec2(0);
    for (int tap = 0; tap < 16; tap++) {
        ivec2 neighbour = pixel + ivec2(tap & 3, tap >> 2) - 2;
        sum += depth_weight(depth_gap(depth, fetch_clamped(depths, neighbour).r) / 16.0) * vec2(fetch_clamped(noisy, neighbour).r, 1);
    }
    out_open = vec4(sum.x / sum.y);
}
