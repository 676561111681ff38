#version 450
// Places the ball as its stand-in is placed, in whichever view the hook is for.
#extension GL_GOOGLE_include_directive : require
#include "host_vertex.glsl"

// The ball has a radius of 1, so each position is a normal too.
layout(location = 0) in vec3 position;

// Under MSAA the centroid keeps each value within its triangle.
layout(location = 0) centroid out vec3 v_position;
layout(location = 1) centroid out vec3 v_previous_position;
layout(location = 2) centroid out vec3 v_normal;
layout(location = 3) centroid out float v_height;

void main() {
    int stand_in = gl_InstanceIndex;
    v_position = position_in_view(stand_in, position);
    v_previous_position = previous_position_in_view(stand_in, position);
    v_normal = normal_in_view(stand_in, position);
    v_height = position.y;
    gl_Position = view.clip_from_view * vec4(v_position, 1);
}
