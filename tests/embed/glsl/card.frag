#version 450
// A double-sided material whose factors are pushed. It is the one shader for every hook.
#include "host_surface.glsl"

layout(location = 0) centroid in vec3 v_position;
layout(location = 1) centroid in vec3 v_previous_position;
layout(location = 2) centroid in float v_alpha;
layout(location = 3) centroid in float v_one;
layout(location = 4) flat in vec3 v_normal;
layout(location = 5) flat in int v_probe;

void main() {
    HostSurface surface = host_surface(SAMPLES > 1 ? v_position / v_one : v_position, gl_FrontFacing ? v_normal : -v_normal);
    surface.previous_position = v_previous_position;
    surface.color = push.data[0].rgb;
    surface.alpha = push.data[0].a;
    surface.emission = push.data[1].rgb;
    surface.glow = push.data[1].a;
    surface.metallic = push.data[2].x;
    surface.roughness = push.data[2].y;
    surface.unlit = push.data[2].w > 0.0;
    surface.probe = v_probe;
    surface.object = int(push.data[3].x);
    surface.material = int(push.data[3].y);
    write_surface(surface);

    float cutoff = push.data[2].z;
    cut_out(cutoff > 0.0 ? v_alpha : 1.0, cutoff);
}
