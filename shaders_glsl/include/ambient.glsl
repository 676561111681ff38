// Ambient light and reflections. They are applied where materials are read, so the G-buffer needs no room for
// occlusion, Fresnel curves or probe indices.
#ifndef TILELIGHT_AMBIENT
#define TILELIGHT_AMBIENT
#include "brdf.glsl"
#include "directions.glsl"
#include "environment.glsl"
#include "occlusion.glsl"

layout(set = SET_FRAME, binding = BINDING_REFLECTANCE) uniform mediump sampler2D reflectance_table;
layout(set = SET_PASS, binding = SLOT_OCCLUSION) uniform VIEW_SAMPLER screen_occlusion;
layout(set = SET_PASS, binding = SLOT_PROBES) uniform sampler2D probes;

// Irradiance over pi from all of the environment but its sun, at the unit normal n in world axes.
vec3 sky_diffuse(vec3 n) {
    if (AMBIENT == AMBIENT_CUBE) {
        // Opposite faces' mean is weighted by n squared, as in Valve's cube (Mitchell et al., 2006), but their
        // difference by n itself, which is how light from one side falls off.
        vec3 toward = 0.5 * (n * n + n), away = 0.5 * (n * n - n);
        return (frame.ambient[0] * toward.x + frame.ambient[1] * away.x + frame.ambient[2] * toward.y
              + frame.ambient[3] * away.y + frame.ambient[4] * toward.z + frame.ambient[5] * away.z).rgb;
    }
    vec4 sum = frame.ambient[0] + frame.ambient[1] * n.y + frame.ambient[2] * n.z + frame.ambient[3] * n.x
             + frame.ambient[4] * (n.x * n.y) + frame.ambient[5] * (n.y * n.z) + frame.ambient[6] * (3.0 * n.z * n.z - 1.0)
             + frame.ambient[7] * (n.x * n.z) + frame.ambient[8] * (n.x * n.x - n.y * n.y);
    return sum.rgb;
}

// Both fits of the sky can undershoot opposite a bright light, so they are held to the least light that there truly is.
vec3 ambient_diffuse(vec3 n) {
    return max(sky_diffuse(n), frame.ambient_floor.rgb) + frame.ambient_sun.rgb * max(dot(n, frame.towards_ambient_sun), 0.0);
}

// A probe's row holds its mirror image, then a column of four rougher ones. The outer texels' centres lie on the
// edges of each octahedral square, so that filtering never leaves it.
vec3 probe_level(int probe, vec2 square, int level) {
    vec2 corner = level == 0 ? vec2(0) : vec2(PROBE_FACE_SIZE, (level - 1) * PROBE_ROUGH_SIZE);
    float size = float(level == 0 ? PROBE_FACE_SIZE : PROBE_ROUGH_SIZE);
    vec2 texel = corner + vec2(0, probe * PROBE_FACE_SIZE) + 0.5 + square * (size - 1.0);
    TOUCH_LOD(TOUCH_PROBES, texel / vec2(textureSize(probes, 0)), 0.0);
    return textureLod(probes, texel / vec2(textureSize(probes, 0)), 0.0).rgb;
}

vec3 reflection(Surface surface, int probe) {
    vec3 direction = world_direction(reflect(-surface.to_eye, surface.normal));
    float roughness = surface.roughness > MIN_ROUGHNESS ? surface.roughness : 0.0;
    if (PROBES) {
        vec3 place = world_direction(surface.position);
        if (STEREO) place += view.from_first_eye;
        if (probe >= 0 && clamp(place, frame.probe_min[probe].xyz, frame.probe_max[probe].xyz) == place) {
            int sharper = min(int(4.0 * roughness), 3);
            vec2 square = octahedral_encode(direction);
            return mix(probe_level(probe, square, sharper), probe_level(probe, square, sharper + 1), 4.0 * roughness - float(sharper));
        }
    }
    return AMBIENT == AMBIENT_NONE ? vec3(0) : environment_radiance(direction, roughness);
}

float bezier(vec4 controls, float t) {
    vec3 second = mix(controls.xyz, controls.yzw, t);
    vec2 third = mix(second.xy, second.yz, t);
    return mix(third.x, third.y, t);
}

vec3 ambient_light(Surface surface, vec4 fresnel, int probe, float occlusion) {
    if (AMBIENT == AMBIENT_NONE && !PROBES) return vec3(0);
    vec2 split = textureLod(reflectance_table, vec2(facing(surface), surface.roughness), 0.0).xy;
    // Light that bounces more than once between a rough metal's microfacets is added back, tinted once more
    // (Turquin, "Practical Multiple Scattering Compensation for Microfacet Models", 2019).
    vec3 reflected_by_metal = (surface.color * split.x + split.y) * (1.0 + surface.color * (1.0 / (split.x + split.y) - 1.0));
    float reflected_by_dielectric = DIELECTRIC_F0 * split.x + split.y;
    if (fresnel.x >= 0.0) {
        reflected_by_dielectric = bezier(fresnel, 1.0 - facing(surface));
        reflected_by_metal = reflected_by_dielectric * surface.color;
    }
    vec3 reflected = mix(vec3(reflected_by_dielectric), reflected_by_metal, surface.metallic);
    vec3 light = reflected * reflection(surface, probe);
    if (AMBIENT != AMBIENT_NONE) {
        vec3 diffuse = surface.color * ((1.0 - surface.metallic) * (1.0 - transmitted_share) * max(1.0 - reflected_by_dielectric, 0.0));
        light += diffuse * ambient_diffuse(world_direction(surface.normal));
    }
    if (SSAO) {
        TOUCH_LOD(TOUCH_OCCLUSION, gl_FragCoord.xy * push.pixel_size, 0.0);
        occlusion *= read_occlusion(screen_occlusion, gl_FragCoord.xy * push.pixel_size, -surface.position.z);
    }
    return light * occlusion;
}

#endif
