#version 450
// The engine's material. This one shader fills the G-buffer, the shadow maps and the guides of the effects.
#extension GL_GOOGLE_include_directive : require
#include "host_surface.glsl"

// Sets 0 and 1 are tilelight's.
layout(set = 2, binding = 0) uniform Look {
    vec4 colors[2];
    float stripe_height;
} look;

layout(location = 0) centroid in vec3 v_position;
layout(location = 1) centroid in vec3 v_previous_position;
layout(location = 2) centroid in vec3 v_normal;
layout(location = 3) centroid in float v_height;

void main() {
    HostSurface surface = host_surface(v_position, normalize(v_normal));
    surface.previous_position = v_previous_position;
    surface.color = look.colors[int(floor(v_height / look.stripe_height)) & 1].rgb;
    surface.roughness = 0.5;
    write_surface(surface);
}
