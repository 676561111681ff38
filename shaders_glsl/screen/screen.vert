#version 450
// One triangle over the whole viewport. NAMES_LIGHT: it is for a lighting shader, and its instance is the light.
#pragma variants NAMES_LIGHT false true
#include "frame.glsl"
#include "views_apart.glsl"

#if NAMES_LIGHT
layout(location = 0) flat out int v_light;
#endif

void main() {
#if NAMES_LIGHT
    v_light = gl_InstanceIndex * LIGHT_TEXELS;
#endif
    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, push.depth, 1);
    clip_skipped_view();
}
