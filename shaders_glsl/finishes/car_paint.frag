#version 450
// Car paint over the lit base colour: a tint that appears towards the outline, metal flakes, and a clear coat.
// Its blend is Over.
//
//   parameter 0   the tint at grazing angles; in w, the strength of the flakes
//   parameter 1   a point that moves with the object; in w, the width of a flake
#pragma variants RATE RATE_SINGLE RATE_SAMPLE
#include "custom.glsl"
#include "noise.glsl"

vec4 shade(Surface surface) {
    vec3 normal = world_direction(surface.normal), to_eye = world_direction(surface.to_eye);
    float grazing = 1.0 - facing(surface);

    // Each flake is a small mirror that lies a little askew. Those much smaller than a pixel would only flicker.
    vec3 askew = cell_noise(floor((world_position(surface) - parameter(1).xyz) / parameter(1).w)) - 0.5;
    askew *= min(parameter(1).w / pixel_footprint(-surface.position.z), 1.0);
    vec3 flake = environment_radiance(reflect(-to_eye, normalize(normal + 0.6 * askew)), 0.25);
    vec3 pigment = parameter(0).w * mix(surface.color, parameter(0).rgb, grazing) * flake
                 + grazing * grazing * parameter(0).rgb * environment_radiance(normal, 1.0);

    float coat = mix(DIELECTRIC_F0, 1.0, schlick_weight(facing(surface)));
    return vec4(mix(pigment, environment_radiance(reflect(-to_eye, normal), 0.0), coat), coat);
}
