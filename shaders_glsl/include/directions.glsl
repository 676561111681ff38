// Maps between directions and squares.
#ifndef TILELIGHT_DIRECTIONS
#define TILELIGHT_DIRECTIONS

vec2 sign_not_zero(vec2 value) { return mix(vec2(-1), vec2(1), greaterThanEqual(value, vec2(0))); }

// Both sides of the square run from 0 to 1.
// Cigolle et al. 2014, "A Survey of Efficient Representations for Independent Unit Vectors".
vec2 octahedral_encode(vec3 direction) {
    vec2 point = direction.xy / dot(abs(direction), vec3(1));
    return 0.5 + 0.5 * (direction.z < 0.0 ? (1.0 - abs(point.yx)) * sign_not_zero(point) : point);
}

vec3 octahedral_decode(vec2 square) {
    vec2 point = 2.0 * square - 1.0;
    float z = 1.0 - abs(point.x) - abs(point.y);
    return normalize(vec3(point - max(-z, 0.0) * sign_not_zero(point), z));
}

vec3 rotate(vec4 quaternion, vec3 direction) {
    return direction + 2.0 * cross(quaternion.xyz, cross(quaternion.xyz, direction) + quaternion.w * direction);
}

// The face of a cube that a direction points at, in the order +X, -X, +Y, -Y, +Z, -Z.
int cube_face(vec3 direction) {
    vec3 size = abs(direction);
    return size.x >= max(size.y, size.z) ? int(direction.x < 0.0)
         : size.y >= size.z ? 2 + int(direction.y < 0.0) : 4 + int(direction.z < 0.0);
}

#endif
