#version 450
// What the effects need to know of each pixel beside its depth: velocity, glow strength or both.
// ALTERNATE: the first output is glow, since there is no velocity.
#pragma variants SURFACE 0 1 2
#pragma variants OUTPUTS 1 2
#include "material.glsl"

layout(location = 0) out mediump vec4 out_first;
#if OUTPUTS > 1
layout(location = 1) out mediump vec4 out_glow;
#endif

void main() {
    Fragment fragment = read_fragment();
    vec2 velocity = -motion_back(fragment.surface.position, fragment.previous_position) / push.pixel_size;
    vec4 glow = vec4(min(fragment.material.glow, 1e3));
    out_first = ALTERNATE ? glow : vec4(clamp(velocity, -1e4, 1e4), 0, 0);
#if OUTPUTS > 1
    out_glow = glow;
#endif
}
