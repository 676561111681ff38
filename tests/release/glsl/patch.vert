#version 450
// A square that faces the camera. push.data[0] is its centre in view space and half its side.
#include "frame.glsl"

layout(location = 0) out vec3 v_position;

void main() {
    vec2 corner = 2.0 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) - 1.0;
    v_position = push.data[0].xyz + vec3(push.data[0].w * corner, 0);
    gl_Position = view.clip_from_view * vec4(v_position, 1);
}
