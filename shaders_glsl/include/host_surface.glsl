// For the fragment shaders of hooks: treats a host's surface as the scene's meshes are treated. One shader serves
// every hook that draws geometry. Compile it with HOOK_VARIANT defined as the context's `variant`.
//
//     HostSurface surface = host_surface(position, normal);
//     surface.color = ...;
//     write_surface(surface);
//
// cut_out(alpha, cutoff) may follow. It comes last, as does any other discard, because write_surface takes derivatives.
#ifndef TILELIGHT_HOST_SURFACE
#define TILELIGHT_HOST_SURFACE
#include "ambient.glsl"
#include "cutout.glsl"

#ifndef HOOK_VARIANT
#error Define HOOK_VARIANT as the variant that the hook context names
#endif

// The members that a material has too mean the same here.
struct HostSurface {
    // In view space. The normal has unit length and is on the side that is seen.
    vec3 position;
    vec3 normal;
    // Where the point was a frame ago, in that frame's view space.
    vec3 previous_position;
    // A shader that writes gl_FragDepth sets this to the same value.
    float depth;
    vec3 color;
    // Only the transparent hook reads it.
    float alpha;
    float metallic;
    float roughness;
    // Radiance, before the exposure.
    vec3 emission;
    float occlusion;
    float glow;
    // The control values of a curve that replaces Fresnel's term, or negative to keep Schlick's.
    vec4 fresnel;
    bool unlit;
    // The index of the probe that it reflects, or -1.
    int probe;
    // The indices of an instance and a material, which the palette G-buffer stores in place of metallic and roughness.
    int object;
    int material;
};

// A white, rough, opaque dielectric that has not moved.
HostSurface host_surface(vec3 position, vec3 normal) {
    vec3 previous_position = (view.previous_view_from_view * vec4(position, 1)).xyz;
    return HostSurface(position, normal, previous_position, gl_FragCoord.z, vec3(1), 1.0, 0.0, 1.0, vec3(0), 1.0, 1.0,
                       vec4(-1), false, -1, 0, 0);
}

Surface surface_of(HostSurface host) {
    float roughness = host.unlit ? 0.0 : max(host.roughness, MIN_ROUGHNESS);
    return Surface(host.position, host.normal, towards_eye(host.position), host.color, host.metallic, roughness);
}

// Emission and ambient light.
vec3 base_light(HostSurface host) {
    if (SHOW == SHOW_DIFFUSE || SHOW == SHOW_SPECULAR) return vec3(0);
    if (host.unlit) return host.color * frame.exposure;
    // A hook's constants do not follow the scene, so whether there is ambient light is asked here.
    bool has_ambient = frame.environment_scale > 0.0 || host.probe >= 0;
    vec3 ambient = has_ambient ? ambient_light(surface_of(host), host.fresnel, host.probe, host.occlusion) : vec3(0);
    return host.emission * frame.exposure + ambient;
}

#if HOOK_VARIANT == VARIANT_COLOR
#include "encoding.glsl"
#include "lights.glsl"

layout(location = 0) out vec4 out_color;

// The surface's radiance times the exposure: emission, ambient light, and the lights of its cluster with their shadows.
// It is for the transparent and probe hooks. To write a result of your own, pass it through encode_premultiplied.
vec3 light_surface(HostSurface host) {
    Surface surface = surface_of(host);
    vec3 light = base_light(host);
    return light + apply_material(surface, sum_lights(surface, project_to_uv(surface.position), 0));
}

void write_surface(HostSurface host) {
    vec3 light = light_surface(host);
    out_color = BLENDED ? encode_premultiplied(light * host.alpha, host.alpha) : encode_color(light);
}

#elif HOOK_VARIANT == VARIANT_DEPTH
void write_surface(HostSurface host) {}

#elif HOOK_VARIANT == VARIANT_RERENDER
#include "relight.glsl"

layout(location = 0) out vec4 out_color;

void write_surface(HostSurface host) { out_color = borrow_light(host.depth, vec2(dFdx(host.depth), dFdy(host.depth))); }

#elif HOOK_VARIANT == VARIANT_VELOCITY || HOOK_VARIANT == VARIANT_GLOW || HOOK_VARIANT == VARIANT_VELOCITY_AND_GLOW
#define OUTPUTS (1 + (HOOK_VARIANT == VARIANT_VELOCITY_AND_GLOW))
#define WRITES_VELOCITY (HOOK_VARIANT != VARIANT_GLOW)
#include "guides.glsl"

void write_surface(HostSurface host) { write_guides(host.position, host.previous_position, host.glow); }

#else
#include "gbuffer_write.glsl"

void write_surface(HostSurface host) { write_gbuffer(surface_of(host), base_light(host), host.object, host.material); }
#endif

#endif
