#version 450
// The light that glows, averaged over blocks of pixels: what is bright, times its material's strength.
#include "encoding.glsl"
#include "guide_size.glsl"

// Otherwise every strength is 1, and there is no guide to them.
layout(constant_id = 151) const bool VARIES_GLOW = false;

struct GlowSourceParameters {
    // The side of the block of pixels that one texel of the glow stands for.
    float block;
};

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D strengths;

layout(location = 0) out vec4 out_glow;

// Brighter light is clamped to this, or a sun would flood the picture and show the blur's square end.
const float BRIGHTEST = 32.0;

void main() {
    int block = int(PARAMETERS.block);
    vec3 sum = vec3(0);
    for (int y = 0; y < block; y++) {
        for (int x = 0; x < block; x++) {
            ivec2 pixel = block * ivec2(gl_FragCoord.xy) + ivec2(x, y);
            vec3 color = decode_light(fetch_clamped(lit, pixel)).rgb;
            float share = smoothstep(0.5, 2.0, peak(color)) * BRIGHTEST / max(peak(color), BRIGHTEST);
            sum += color * share * (VARIES_GLOW ? fetch_guide(strengths, pixel).r : 1.0);
        }
    }
    out_glow = encode_color(sum / float(block * block));
}
