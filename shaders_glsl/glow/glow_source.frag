#version 450
// The light that glows, at half resolution: what is bright, times its material's strength.
#include "encoding.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D strengths;

layout(location = 0) out vec4 out_glow;

// A sun would otherwise flood the picture and show the blur's square end.
const float BRIGHTEST = 32.0;

void main() {
    vec3 sum = vec3(0);
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        ivec2 pixel = 2 * ivec2(gl_FragCoord.xy) + ivec2(tap & 1, tap >> 1);
        vec3 color = decode_light(fetch_clamped(lit, pixel)).rgb;
        float share = smoothstep(0.5, 2.0, peak(color)) * BRIGHTEST / max(peak(color), BRIGHTEST);
        sum += color * share * fetch_clamped(strengths, pixel).r;
    }
    out_glow = encode_color(sum / 4.0);
}
