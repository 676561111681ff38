#version 450
#pragma variants SURFACE 0 1 2
#include "material.glsl"

layout(location = 0) out mediump vec4 out_count;

void main() {
    read_fragment();
    out_count = vec4(1);
}
