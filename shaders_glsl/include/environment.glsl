// The panorama, whose mipmaps are prefiltered by roughness.
#ifndef TILELIGHT_ENVIRONMENT
#define TILELIGHT_ENVIRONMENT
#include "frame.glsl"

layout(set = SET_FRAME, binding = BINDING_ENVIRONMENT) uniform sampler2D environment;

vec3 environment_radiance(vec3 direction, float roughness) {
    // atan(0, 0) is undefined, straight up and down.
    float turn = atan(direction.x, abs(direction.z) < 1e-9 ? 1e-9 : -direction.z);
    vec2 uv = vec2(0.5 + turn / (2.0 * PI), acos(clamp(direction.y, -1.0, 1.0)) / PI);
    return textureLod(environment, uv, roughness * float(ENVIRONMENT_LEVELS - 1)).rgb * frame.environment_scale;
}

#endif
