// Ray-marches a distance field by sphere tracing (Hart 1996). The back faces of its cube are drawn, so that the eye
// may be inside.
#ifndef TILELIGHT_FIELD
#define TILELIGHT_FIELD
#include "placement.glsl"

// A field has no other texture, so it takes the place of the material's array.
layout(set = SET_MATERIAL, binding = 0) uniform sampler3D field;

const int FIELD_STEPS = 96;

vec4 field_at(vec3 point) { return textureLod(field, 0.5 * point + 0.5, 0.0); }

struct FieldHit {
    bool found;
    vec3 point;
    vec3 position;
    vec3 normal;
    vec3 color;
};

FieldHit march_field(Placement placement, vec3 back_face) {
    mat3 object_from_world = inverse(linear_part(placement));
    float near = distance_at(1.0);
    vec3 on_near_plane = vec3(back_face.xy * (clip_w(near) / clip_w(-back_face.z)), -near);
    vec3 end = object_from_world * (world_direction(back_face) - offset_from_eye(placement));
    vec3 backwards = object_from_world * world_direction(on_near_plane - back_face);

    // `left` runs from where the ray enters the cube, or leaves the near plane, down to 0 at the back face.
    float to_near_plane = length(backwards);
    backwards /= to_near_plane;
    vec3 to_sides = (1.0 - end * sign(backwards)) / max(abs(backwards), 1e-9);
    float left = min(min(to_sides.x, to_sides.y), min(to_sides.z, to_near_plane));
    vec3 texel = 2.0 / vec3(textureSize(field, 0));
    float least_step = 0.25 * texel.x, distance = field_at(end + left * backwards).a;
    for (int i = 0; i < FIELD_STEPS && distance > 0.0 && left > 0.0; i++) {
        float stride = min(max(distance, least_step), left), next = field_at(end + (left - stride) * backwards).a;
        left -= next > 0.0 ? stride : stride * distance / (distance - next);
        distance = next;
    }

    vec3 point = end + left * backwards, gradient;
    [[unroll]] for (int axis = 0; axis < 3; axis++) {
        vec3 aside = texel * vec3(equal(ivec3(axis), ivec3(0, 1, 2)));
        gradient[axis] = (field_at(point + aside).a - field_at(point - aside).a) / texel[axis];
    }
    // The position is found along the ray in view space, so that the placement need not stay in registers.
    vec3 position = mix(back_face, on_near_plane, left / to_near_plane);
    vec3 normal = mat3(view.view_from_world) * (gradient * object_from_world);
    return FieldHit(distance <= 0.0, point, position, normal, clamp(field_at(point).rgb, 0.0, 1.0));
}

#endif
