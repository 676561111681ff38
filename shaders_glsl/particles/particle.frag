#version 450
// A round particle that fades into the surface behind it. With OFFSCREEN, depth comes from the guides.
#pragma variants RATE RATE_SINGLE RATE_PIXEL
#pragma variants OFFSCREEN false true
#include "encoding.glsl"
#include "inputs.glsl"

#if OFFSCREEN
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;

float scene_depth() { return texelFetch(depths, ivec2(gl_FragCoord.xy * push.pixel_size * vec2(textureSize(depths, 0))), 0).r; }
#else
INPUT(0) in_depth;

// The depth of the pixel's farthest covered sample. The depth test hides the particle at the samples that are nearer.
float scene_depth() {
    float depth = 1.0;
    [[unroll]] for (int i = 0; i < (RATE == RATE_SINGLE ? 1 : SAMPLES); i++) {
        if (RATE == RATE_SINGLE || (gl_SampleMaskIn[0] >> i & 1) != 0) depth = min(depth, LOAD(in_depth, i).r);
    }
    return depth;
}
#endif

layout(location = 0) in mediump vec2 v_corner;
layout(location = 1) flat in vec4 v_color;
layout(location = 2) flat in vec2 v_sphere;
layout(location = 0) out vec4 out_color;

void main() {
    float profile = max(1.0 - dot(v_corner, v_corner), 0.0);
    float share_in_front = clamp(0.5 + 0.5 * (distance_at(scene_depth()) - v_sphere.x) / v_sphere.y, 0.0, 1.0);
    float alpha = v_color.a * profile * profile * share_in_front;
    out_color = encode_premultiplied(v_color.rgb * alpha, alpha);
}
