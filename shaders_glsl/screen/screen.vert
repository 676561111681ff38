#version 450
// One triangle over the whole viewport. Where each light has one, the instance is the light.
#include "frame.glsl"

layout(location = 0) flat out int v_light;

void main() {
    v_light = gl_InstanceIndex * LIGHT_TEXELS;
    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, push.depth, 1);
}
