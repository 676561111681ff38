#version 450
// Adds the blurred glow to the picture, and tone-maps the sum if it writes the target.
#include "display.glsl"

struct GlowApplyParameters {
    // The side of the block of pixels that one texel of the glow stands for.
    float block;
};

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform sampler2D glow;

layout(location = 0) out vec4 out_color;

// The share of the glowing light that the halo holds.
const float AMOUNT = 0.3;

void main() {
    vec3 halo = textureLod(glow, gl_FragCoord.xy / (PARAMETERS.block * vec2(textureSize(glow, 0))), 0.0).rgb;
    out_color = finish_color(decode_light(texelFetch(lit, ivec2(gl_FragCoord.xy), 0)).rgb + AMOUNT * halo);
}
