// What the mesh vertex shader hands to fragment shaders. VARYING is `out` or `in`.
#ifndef TILELIGHT_VARYINGS
#define TILELIGHT_VARYINGS
#include "layout.glsl"

layout(constant_id = 122) const int PRIMITIVE = PRIMITIVE_TRIANGLES;

#define HAS(location) ((ATTRIBUTES >> (location) & 1) != 0)

// Under MSAA a pixel's centre may lie outside the triangle, and a value extrapolated to there can be anything: a
// position behind the next wall, or texture coordinates in another part of an atlas. So every varying is taken at the
// centroid of the covered samples. Derivatives stay in the triangle's plane and in step with one another, so the
// normals and tangents that are derived from them are unchanged.
layout(location = 0) centroid VARYING vec3 v_position;
layout(location = 1) centroid VARYING vec3 v_normal;
layout(location = 2) centroid VARYING mediump vec4 v_tangent;
layout(location = 3) centroid VARYING vec4 v_uvs;
layout(location = 4) centroid VARYING mediump vec4 v_color;
layout(location = 5) centroid VARYING vec3 v_previous_position;
// Instance, material and probe.
layout(location = 6) flat VARYING ivec3 v_indices;
// The constant 1. lavapipe 22.3 corrects centroids for perspective by the w of the pixel's centre, which scales them off
// the triangle. Dividing by this undoes that. A compiler that links the two stages folds it away.
layout(location = 7) centroid VARYING float v_one;

#endif
