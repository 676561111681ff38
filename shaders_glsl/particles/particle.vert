#version 450
// A square that faces the eye, in front of the particle's sphere.
#include "records.glsl"
#include "views_apart.glsl"

layout(location = 0) out mediump vec2 v_corner;
layout(location = 1) flat out vec4 v_color;
// The sphere's distance and radius.
layout(location = 2) flat out vec2 v_sphere;

void main() {
    Sprite sprite = load_sprite(view.first_sprite + gl_InstanceIndex * SPRITE_TEXELS);
    // The bits of the two constants are the x and y of the square's six vertices.
    v_corner = 2.0 * vec2(0x16 >> gl_VertexIndex & 1, 0x34 >> gl_VertexIndex & 1) - 1.0;
    v_color = sprite.color;
    v_sphere = vec2(-sprite.position.z, sprite.radius);
    gl_Position = view.clip_from_view * vec4(sprite.position + vec3(v_corner * sprite.radius, 0), 1);
    float front = max(v_sphere.x - sprite.radius, distance_at(1.0));
    gl_Position.z = min(ndc_of(vec3(0, 0, -front)).z, 1.0) * gl_Position.w;
    clip_skipped_view();
}
