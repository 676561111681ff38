#version 450
// One direction of the glow's blur: a narrow Gaussian for a bright core, and a wide one for a long skirt.
//
// Each Gaussian is separable but their sum is not, and would draw a cross. So the pass across the picture writes two
// images, and only the pass down the picture adds them.
#pragma variants BLURS_DOWN false true
#include "encoding.glsl"

struct GlowBlurParameters {
    // The side of the block of pixels that one texel of the glow stands for.
    float block;
};

layout(set = SET_PASS, binding = SLOT_FIRST) uniform sampler2D core_source;
layout(set = SET_PASS, binding = SLOT_SECOND) uniform sampler2D skirt_source;

layout(location = 0) out vec4 out_first;
#if !BLURS_DOWN
layout(location = 1) out vec4 out_skirt;
#endif

// A Gaussian is cut off at this many standard deviations.
const float CUTOFF = 3.5;
// Standard deviations, as shares of the picture's height.
const float CORE_WIDTH = 0.01, SKIRT_WIDTH = GLOW_REACH / CUTOFF;
const float SKIRT_SHARE = 0.45;

vec3 gaussian(sampler2D source, float width) {
    float sigma = width * frame.picture_height / PARAMETERS.block;
    // Averaging the blocks and enlarging them again already blur by a variance of 1/12 + 1/6.
    float falloff = -0.5 / max(sigma * sigma - 0.25, 0.1);
    ivec2 axis = bool(BLURS_DOWN) ? ivec2(0, 1) : ivec2(1, 0);
    int reach = int(ceil(min(CUTOFF * sigma, 4096.0)));
    vec4 sum = vec4(0);
    for (int offset = -reach; offset <= reach; offset++) {
        sum += exp(falloff * float(offset * offset)) * vec4(fetch_clamped(source, ivec2(gl_FragCoord.xy) + offset * axis).rgb, 1);
    }
    return sum.rgb / sum.a;
}

void main() {
    vec3 core = gaussian(core_source, CORE_WIDTH), skirt = gaussian(skirt_source, SKIRT_WIDTH);
#if BLURS_DOWN
    out_first = encode_color(mix(core, skirt, SKIRT_SHARE));
#else
    out_first = encode_color(core);
    out_skirt = encode_color(skirt);
#endif
}
