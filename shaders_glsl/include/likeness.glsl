// The tests and weights that decide whether two samples show the same surface.
#ifndef TILELIGHT_LIKENESS
#define TILELIGHT_LIKENESS
#include "frame.glsl"

// How many pixel footprints a sample may lie off another's plane. A normal map tilts the plane, so it needs slack.
const float PLANE_TOLERANCE = 2.0;

// How far `other` is from the plane through `position`, in pixel footprints. This allows for slope.
float off_plane(vec3 position, vec3 normal, vec3 other) {
    return abs(dot(normal, other - position)) / pixel_footprint(-position.z);
}

// The normals are within 14 degrees of each other.
bool same_normal(vec3 a, vec3 b) { return dot(a, b) > 0.97; }

bool same_color(vec3 a, vec3 b) { return peak(abs(a - b)) <= 0.1 * peak(a) + 0.002; }

// The weight of a neighbour that is `gap` footprints away in depth, for filters that must not cross edges.
float depth_weight(float gap) {
    float near = 1.0 / (1.0 + min(gap * gap, 1e8));
    return near * near;
}

// The weight of a neighbour by its distance in pixels.
float distance_weight(vec2 offset) { return exp2(-2.0 * dot(offset, offset)); }

#endif
