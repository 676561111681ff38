// What the effects need to know of each pixel beside its depth: velocity, glow strength or both.
// OUTPUTS is their number.
#ifndef TILELIGHT_GUIDES
#define TILELIGHT_GUIDES
#include "frame.glsl"

// The first output is the velocity. Otherwise it is the glow strength. A host's shader is told by a macro.
#ifndef WRITES_VELOCITY
layout(constant_id = 100) const bool WRITES_VELOCITY = false;
#endif

layout(location = 0) out mediump vec4 out_first;
#if OUTPUTS > 1
layout(location = 1) out mediump vec4 out_glow;
#endif

void write_guides(vec3 position, vec3 previous_position, float strength) {
    vec2 velocity = -motion_back(position, previous_position) / push.pixel_size;
    vec4 glow = vec4(min(strength, 1e3));
    out_first = WRITES_VELOCITY ? vec4(clamp(velocity, -1e4, 1e4), 0, 0) : glow;
#if OUTPUTS > 1
    out_glow = glow;
#endif
}

#endif
