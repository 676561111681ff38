#version 450
#include "encoding.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform sampler2D glow;

layout(location = 0) out vec4 out_color;

const float AMOUNT = 0.3;

void main() {
    vec3 halo = textureLod(glow, 0.5 * gl_FragCoord.xy / vec2(textureSize(glow, 0)), 0.0).rgb;
    out_color = encode_color(decode_light(texelFetch(lit, ivec2(gl_FragCoord.xy), 0)).rgb + AMOUNT * halo);
}
