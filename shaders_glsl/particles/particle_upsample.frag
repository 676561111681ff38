#version 450
// Lays the small picture of the particles over the frame, favouring the texels that were drawn at this pixel's depth.
#include "encoding.glsl"
#include "likeness.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D particles;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;

layout(location = 0) out vec4 out_color;

void main() {
    vec2 size = vec2(textureSize(particles, 0)), place = gl_FragCoord.xy * push.pixel_size * size - 0.5;
    vec2 depth_size = vec2(textureSize(depths, 0));
    float depth = fetch_clamped(depths, ivec2(gl_FragCoord.xy * push.pixel_size * depth_size)).r, total = 0.0;
    vec4 sum = vec4(0);
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        vec2 texel = floor(place) + vec2(tap & 1, tap >> 1), bilinear = max(1.0 - abs(place - texel), 1e-3);
        float texel_depth = fetch_clamped(depths, ivec2((texel + 0.5) / size * depth_size)).r;
        float weight = bilinear.x * bilinear.y * depth_weight(depth_gap(depth, texel_depth) / 16.0);
        sum += weight * fetch_clamped(particles, ivec2(texel));
        total += weight;
    }
    out_color = encode_premultiplied(sum.rgb / total, sum.a / total);
}
