#version 450
// Draws the panorama as the background.
#pragma variants COUNTING false true
#define TOUCHING COUNTING
#include "encoding.glsl"
#include "environment.glsl"

// The view is one face of a probe, and not the whole attachment.
layout(constant_id = 100) const bool FILLS_PROBE_FACE = false;

#if COUNTING
layout(early_fragment_tests) in;
#endif

layout(location = 0) out vec4 out_color;

void main() {
    vec2 uv = FILLS_PROBE_FACE ? fract(gl_FragCoord.xy / float(PROBE_FACE_SIZE)) : gl_FragCoord.xy * push.pixel_size;
    out_color = encode_color(environment_radiance(world_direction(-towards_eye(position_at(uv, 1.0))), 0.0));
}
