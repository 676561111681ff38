// For the vertex shaders of hooks: puts a host's geometry into the view that the hook is called for, which may be the
// camera's, a shadow map's or a probe's. Project a position with view.clip_from_view.
#ifndef TILELIGHT_HOST_VERTEX
#define TILELIGHT_HOST_VERTEX
#include "placement.glsl"

// From world space.
vec3 direction_in_view(vec3 direction) { return mat3(view.view_from_world) * direction; }
vec3 position_in_view(vec3 position) { return direction_in_view(position - view.eye_high - view.eye_low); }

// Takes where a point was a frame ago, and returns that place in that frame's view space.
vec3 previous_position_in_view(vec3 position) {
    return (view.previous_view_from_view * vec4(position_in_view(position), 1)).xyz;
}

// From the object space of one of the scene's instances, such as a stand-in, given by its handle's index. These follow
// the instance as it moves, and stay exact far from the origin.
vec3 position_in_view(int instance, vec3 position) { return view_position(load_placement(instance, false), position); }
vec3 normal_in_view(int instance, vec3 normal) { return view_normal(linear_part(load_placement(instance, false)), normal); }
vec3 previous_position_in_view(int instance, vec3 position) { return previous_view_position(instance, position); }

// The index of the instance's probe, or -1.
int probe_of(int instance) { return int(load_placement(instance, false).tag); }

#endif
