// The size of the guides, and of the occlusion that is computed from them, beside the picture's.
#ifndef TILELIGHT_GUIDE_SIZE
#define TILELIGHT_GUIDE_SIZE
#include "frame.glsl"

// The side of the block of pixels that one texel of a guide stands for.
const int GUIDE_BLOCK = HALF_GUIDES ? 2 : 1;

vec4 fetch_guide(sampler2D guide, ivec2 pixel) { return fetch_clamped(guide, pixel >> int(HALF_GUIDES)); }

// In the picture's pixels.
vec2 fetch_velocity(sampler2D velocities, ivec2 pixel) { return float(GUIDE_BLOCK) * fetch_guide(velocities, pixel).xy; }

#endif
