// What the mesh vertex shader hands to fragment shaders. VARYING is `out` or `in`.
#ifndef TILELIGHT_VARYINGS
#define TILELIGHT_VARYINGS
#include "layout.glsl"

layout(constant_id = 122) const int PRIMITIVE = PRIMITIVE_TRIANGLES;

#define HAS(location) ((ATTRIBUTES >> (location) & 1) != 0)

// Centroids keep directions and colours from being extrapolated past a triangle's edge under MSAA. Position and
// texture coordinates stay at the pixel's centre, because their derivatives are taken.
layout(location = 0) VARYING vec3 v_position;
layout(location = 1) centroid VARYING vec3 v_normal;
layout(location = 2) centroid VARYING mediump vec4 v_tangent;
layout(location = 3) VARYING vec4 v_uvs;
layout(location = 4) centroid VARYING mediump vec4 v_color;
layout(location = 5) VARYING vec3 v_previous_position;
// Instance, material and probe.
layout(location = 6) flat VARYING ivec3 v_indices;

#endif
