#version 450
// A square just in front of the ball, which hides all of it. push.data[0] is its centre in view space and its radius.
#include "frame.glsl"

layout(location = 0) out vec3 v_position;

void main() {
    vec4 ball = push.data[0];
    vec3 front = towards_eye(ball.xyz), right = normalize(cross(vec3(0, 1, 0), front)), up = cross(front, right);
    vec2 corner = 2.0 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) - 1.0;
    v_position = ball.xyz + ball.w * (front + corner.x * right + corner.y * up);
    gl_Position = view.clip_from_view * vec4(v_position, 1);
}
