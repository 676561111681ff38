// The panorama, whose mipmaps are prefiltered by roughness.
#ifndef TILELIGHT_ENVIRONMENT
#define TILELIGHT_ENVIRONMENT
#include "frame.glsl"
#include "touches.glsl"

layout(set = SET_FRAME, binding = BINDING_ENVIRONMENT) uniform sampler2D environment;

vec3 environment_radiance(vec3 direction, float roughness) {
    // atan(0, 0) is undefined, straight up and down.
    float turn = atan(direction.x, abs(direction.z) < 1e-9 ? 1e-9 : -direction.z);
    vec2 uv = vec2(0.5 + turn / (2.0 * PI), acos(clamp(direction.y, -1.0, 1.0)) / PI);
    float level = roughness * float(ENVIRONMENT_LEVELS - 1);
    TOUCH_LOD(TOUCH_ENVIRONMENT, uv, level);
    vec3 radiance = textureLod(environment, uv, level).rgb;
    // Beyond the first and last rows' centres the filter must go on over the pole, or rough surfaces show a pinch.
    float over_pole = 0.5 - (0.5 - abs(uv.y - 0.5)) * float(textureSize(environment, 0).y) * exp2(-level);
    if (over_pole > 0.0) radiance = mix(radiance, textureLod(environment, uv + vec2(0.5, 0), level).rgb, over_pole);
    return radiance * frame.environment_scale;
}

#endif
