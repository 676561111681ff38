#version 450
// Dirt from position and normal alone, so that the mesh needs no texture coordinates. It settles on what faces up,
// runs down walls in streaks, and rises from the ground. Its blend is Multiply.
//
//   parameter 0   the colour of the dirt; in w, its amount from 0 to 1
//   parameter 1   x: the width of a patch; y: the height of the ground; z: how far dirt rises from it
#pragma variants RATE RATE_SINGLE RATE_SAMPLE
#include "custom.glsl"
#include "noise.glsl"

vec4 shade(Surface surface) {
    vec3 place = world_position(surface), scaled = place / parameter(1).x;
    float up = world_direction(surface.normal).y;
    float patches = fractal_noise(scaled), streaks = fractal_noise(scaled * vec3(3, 0.25, 3));
    float splashed = 1.0 - smoothstep(0.0, parameter(1).z, place.y - parameter(1).y);
    float gathered = mix(streaks, patches, max(abs(up), 0.35)) + 0.2 * up + 0.3 * splashed;
    return vec4(mix(vec3(1), parameter(0).rgb, parameter(0).w * smoothstep(0.42, 0.8, gathered)), 1);
}
