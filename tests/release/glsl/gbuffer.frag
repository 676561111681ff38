#version 450
// A matte surface of the colour push.data[1].
#include "gbuffer_write.glsl"

layout(location = 0) in vec3 v_position;

void main() {
    write_gbuffer(Surface(v_position, vec3(0, 0, 1), towards_eye(v_position), push.data[1].rgb, 0.0, 1.0), vec3(0), 0, 0);
}
