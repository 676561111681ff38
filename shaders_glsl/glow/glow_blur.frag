#version 450
// One direction of the glow's blur.
#include "frame.glsl"

// The blur runs down the picture, and not across it.
layout(constant_id = 100) const bool BLURS_DOWN = false;

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D source;

layout(location = 0) out vec4 out_glow;

const int PAIRS = 8;

void main() {
    vec4 sum = vec4(0);
    [[unroll]] for (int tap = 1 - 2 * PAIRS; tap < 2 * PAIRS; tap += 2) {
        // Each tap falls between two texels, so that the filter reads both.
        float offset = float(tap) - 0.5 * sign(float(tap));
        // A narrow and a wide Gaussian give a bright core with a long skirt.
        float weight = exp(-offset * offset / 8.0) + 0.4 * exp(-offset * offset / 50.0);
        vec2 place = gl_FragCoord.xy + (BLURS_DOWN ? vec2(0, offset) : vec2(offset, 0));
        sum += weight * vec4(textureLod(source, place * push.pixel_size, 0.0).rgb, 1);
    }
    out_glow = sum / sum.a;
}
