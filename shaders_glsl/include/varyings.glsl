// What the mesh vertex shader hands to fragment shaders. VARYING is `out` or `in`.
#ifndef TILELIGHT_VARYINGS
#define TILELIGHT_VARYINGS
#include "layout.glsl"

layout(constant_id = 122) const int PRIMITIVE = PRIMITIVE_TRIANGLES;
// A filtered, mipmapped lookup already reaches as far as a pixel's centre can stray, and needs even derivatives to choose
// its level. Any other lookup would stray into the rest of an atlas or a palette, so under MSAA it uses the centroid.
layout(constant_id = 140) const bool CENTROID_UVS = false;

#define HAS(location) ((ATTRIBUTES >> (location) & 1) != 0)

// Under MSAA a pixel's centre may lie outside the triangle, and a value extrapolated to there can be anything, such as
// a position behind the next wall. So values are taken at the centroid of the covered samples. But centroids are
// unevenly spaced, so whatever is differentiated stays at the centre.
layout(location = 0) centroid VARYING vec3 v_position;
layout(location = 1) centroid VARYING vec3 v_normal;
layout(location = 2) centroid VARYING mediump vec4 v_tangent;
layout(location = 3) VARYING vec4 v_uvs;
layout(location = 4) centroid VARYING mediump vec4 v_color;
layout(location = 5) centroid VARYING vec3 v_previous_position;
// Instance, material and probe.
layout(location = 6) flat VARYING ivec3 v_indices;
// The constant 1. lavapipe 22.3 corrects centroids for perspective by the w of the pixel's centre, which scales them off
// the triangle. Dividing by this undoes that. A compiler that links the two stages folds it away.
layout(location = 7) centroid VARYING float v_one;
// Under MSAA only: the position for derivatives, and the texture coordinates for CENTROID_UVS.
layout(location = 8) VARYING vec3 v_centre_position;
layout(location = 9) centroid VARYING vec4 v_centroid_uvs;
// With INSTANCES_IN_STORAGE only, which a fragment shader cannot read: the rows and the low part of the placement.
layout(location = 10) flat VARYING mat4 v_placement;

#endif
