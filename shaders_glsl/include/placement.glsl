// Transforms an instance's points and normals into view space.
#ifndef TILELIGHT_PLACEMENT
#define TILELIGHT_PLACEMENT
#include "tables.glsl"

mat3 linear_part(Placement placement) {
    return transpose(mat3(placement.rows[0].xyz, placement.rows[1].xyz, placement.rows[2].xyz));
}

// The high parts of the two positions cancel before the low parts are added, so that far scenes stay exact.
vec3 offset_from_eye(Placement placement) {
    precise vec3 offset = (vec3(placement.rows[0].w, placement.rows[1].w, placement.rows[2].w) - view.eye_high)
                        + (placement.low - view.eye_low);
    return offset;
}

vec3 view_position(Placement placement, vec3 position) {
    return mat3(view.view_from_world) * (linear_part(placement) * position + offset_from_eye(placement));
}

// Where a point of the instance was a frame ago, in that frame's view space.
vec3 previous_view_position(int instance, vec3 position) {
    bool has_moved = load_placement(instance, true).tag == frame.stamp;
    Placement placement = load_placement(instance, has_moved);
    return (view.previous_view_from_view * vec4(view_position(placement, position), 1)).xyz;
}

float handedness(mat3 transform) { return determinant(transform) < 0.0 ? -1.0 : 1.0; }

// Cofactors need no inverse, so a flattened object keeps its normals.
vec3 view_normal(mat3 transform, vec3 normal) {
    mat3 cofactors = mat3(cross(transform[1], transform[2]), cross(transform[2], transform[0]), cross(transform[0], transform[1]));
    return normalize_or(mat3(view.view_from_world) * (cofactors * normal) * handedness(transform), vec3(0));
}

#endif
