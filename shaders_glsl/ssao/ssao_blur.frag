#version 450
// Averages the sixteen rotations of the occlusion's spiral, without crossing edges.
#include "occlusion.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform mediump sampler2D noisy;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;

layout(location = 0) out vec4 out_open;

void main() {
    float depth = texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r;
    vec2 sum = vec2(0);
    // The 4×4 texels are gathered as four quads, each at its common corner.
    [[unroll]] for (int quad = 0; quad < 4; quad++) {
        vec2 corner = (floor(gl_FragCoord.xy) + 2.0 * vec2(quad & 1, quad >> 1) - 1.0) * push.pixel_size;
        vec4 others = textureGather(depths, corner), open = textureGather(noisy, corner);
        [[unroll]] for (int tap = 0; tap < 4; tap++) {
            sum += depth_weight(depth_gap(depth, others[tap]) / OCCLUSION_TOLERANCE) * vec2(open[tap], 1);
        }
    }
    out_open = vec4(pack_occlusion(sum.x / sum.y, distance_at(depth)));
}
