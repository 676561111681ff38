#version 450
// The built-in quad, placed by its stand-in or, if it has a size here, in world space.
#include "host_vertex.glsl"

layout(location = 0) centroid out vec3 v_position;
layout(location = 1) centroid out vec3 v_previous_position;
layout(location = 2) centroid out float v_alpha;
// As in varyings.glsl, this undoes lavapipe's error at centroids.
layout(location = 3) centroid out float v_one;
layout(location = 4) flat out vec3 v_normal;
layout(location = 5) flat out int v_probe;

// How far every card moves in a frame.
const vec3 STEP = vec3(0.25, 0.0625, 0);

void main() {
    // The strip has the same two triangles as the mesh.
    const vec2 CORNERS[4] = {vec2(1, -1), vec2(1, 1), vec2(-1, -1), vec2(-1, 1)};
    vec3 corner = vec3(CORNERS[gl_VertexIndex], 0);
    int instance = int(push.data[3].x);
    vec4 in_world = push.data[4];
    if (in_world.w > 0.0) {
        v_position = position_in_view(in_world.xyz + in_world.w * corner);
        v_previous_position = previous_position_in_view(in_world.xyz + in_world.w * corner - STEP);
        v_normal = direction_in_view(vec3(0, 0, 1));
    } else {
        v_position = position_in_view(instance, corner);
        v_previous_position = previous_position_in_view(instance, corner);
        v_normal = normal_in_view(instance, vec3(0, 0, 1));
    }
    v_alpha = 0.5 + 0.5 * corner.x;
    v_one = 1.0;
    v_probe = probe_of(instance);
    gl_Position = view.clip_from_view * vec4(v_position, 1);
}
