#version 450
// A sphere or cone that contains a light's reach. It is a surface of revolution computed from the vertex index, so
// it needs no vertex buffer.
#include "records.glsl"
#include "views_apart.glsl"

// These are the front faces, which mark the stencil. The back faces do the lighting.
layout(constant_id = 100) const bool DRAWS_FRONT_FACES = false;

layout(location = 0) flat out int v_light;

// A flat side falls inside its curve by the cosine of half the angle that it spans. These factors move it back out.
const float SEGMENT_MARGIN = 1.0 / cos(PI / float(VOLUME_SEGMENTS));
const float BAND_MARGIN = 1.0 / cos(PI / float(2 * VOLUME_BANDS));

// Radius and height of a ring, for a range of 1.
vec2 profile(int ring, float tangent) {
    if (tangent > 0.0) return ring == 0 ? vec2(0) : vec2(ring == 1 ? tangent : 0.0, 1);
    float angle = PI * float(ring) / float(VOLUME_BANDS);
    return BAND_MARGIN * vec2(ring % VOLUME_BANDS == 0 ? 0.0 : sin(angle), -cos(angle));
}

void main() {
    v_light = gl_InstanceIndex * LIGHT_TEXELS;
    Light light = load_drawn_light(v_light);
    int quad = gl_VertexIndex / 6, corner = gl_VertexIndex % 6;
    // Each bit of these constants says whether one of a quad's six vertices lies on its next segment or ring.
    int segment = (quad + (0x16 >> corner & 1)) % VOLUME_SEGMENTS, ring = quad / VOLUME_SEGMENTS + (0x34 >> corner & 1);

    vec3 axis = light.volume_tangent > 0.0 ? -normalize(light.cone_axis) : vec3(0, 1, 0);
    vec3 side = normalize(cross(axis, abs(axis.x) < 0.7 ? vec3(1, 0, 0) : vec3(0, 1, 0)));
    float angle = 2.0 * PI * float(segment) / float(VOLUME_SEGMENTS);
    vec2 shape = profile(ring, light.volume_tangent) * inversesqrt(light.inverse_range_squared);
    vec3 offset = (side * cos(angle) + cross(axis, side) * sin(angle)) * (shape.x * SEGMENT_MARGIN) + axis * shape.y;

    gl_Position = view.clip_from_view * vec4(light.position + offset, 1);
    // Back faces cut by the far plane would leave a hole, so such a volume is pressed flat onto it.
    if (!DRAWS_FRONT_FACES && light.crosses_far > 0.0) gl_Position.z = 0.0;
    clip_skipped_view();
}
