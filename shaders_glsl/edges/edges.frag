#version 450
// Finds the pixels that show more than one surface. With no output it discards the others, so that the stencil marks
// the edges. With an output it draws the edges in white.
#pragma variants GBUFFER_TARGETS 1 2 3
#pragma variants OUTPUTS 0 1
#define RATE RATE_PIXEL
#include "surfaces.glsl"

#if OUTPUTS > 0
layout(location = 0) out mediump vec4 out_color;
#endif

void main() {
    int remaining = ALL_SAMPLES;
    take_surface(remaining);
#if OUTPUTS > 0
    out_color = vec4(vec3(remaining != 0), 1);
#else
    if (remaining == 0) discard;
#endif
}
