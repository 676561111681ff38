#version 450
// The background. ALTERNATE: it fills the face of a probe, not the whole attachment.
#include "encoding.glsl"
#include "environment.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    vec2 uv = ALTERNATE ? fract(gl_FragCoord.xy / float(PROBE_FACE_SIZE)) : gl_FragCoord.xy * push.pixel_size;
    out_color = encode_color(environment_radiance(world_direction(-towards_eye(position_at(uv, 1.0))), 0.0));
}
