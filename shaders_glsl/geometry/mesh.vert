#version 450
// Transforms a mesh's vertices into view space. ATTRIBUTES says which of the inputs the mesh has and the pass reads.
#define VARYING out
#include "placement.glsl"
#include "varyings.glsl"

// Later passes draw the same meshes with a test for equal depth. This must come before any use.
invariant gl_Position;
#include "views_apart.glsl"

layout(location = ATTRIBUTE_POSITION) in vec3 position;
layout(location = ATTRIBUTE_NORMAL) in vec3 normal;
layout(location = ATTRIBUTE_TANGENT) in vec4 tangent;
layout(location = ATTRIBUTE_UV0) in vec2 uv0;
layout(location = ATTRIBUTE_UV1) in vec2 uv1;
layout(location = ATTRIBUTE_COLOR) in vec4 color;
layout(location = ATTRIBUTE_MATERIAL) in uint material;
layout(location = ATTRIBUTE_PREVIOUS) in vec3 previous_position;
layout(location = ATTRIBUTE_INSTANCE) in uint instance;

void main() {
    Placement placement = load_placement(int(instance), false);
    mat3 transform = linear_part(placement);
    v_position = view_position(placement, position);
    gl_Position = view.clip_from_view * vec4(v_position, 1);
    if (PRIMITIVE == PRIMITIVE_POINTS) gl_PointSize = 1.0;
    if (SAMPLES > 1) {
        v_one = 1.0;
        v_centre_position = v_position;
    }
    v_indices = ivec3(instance, HAS(ATTRIBUTE_MATERIAL) ? material : 0u, placement.tag);
    if (INSTANCES_IN_STORAGE) v_placement = mat4(placement.rows[0], placement.rows[1], placement.rows[2], vec4(placement.low, 0));

    if (HAS(ATTRIBUTE_NORMAL)) v_normal = view_normal(transform, normal);
    if (HAS(ATTRIBUTE_TANGENT)) {
        vec3 along = normalize_or(mat3(view.view_from_world) * (transform * tangent.xyz), vec3(0));
        v_tangent = vec4(along, tangent.w * handedness(transform));
    }
    vec4 uvs = vec4(HAS(ATTRIBUTE_UV0) ? uv0 : vec2(0), HAS(ATTRIBUTE_UV1) ? uv1 : vec2(0));
    if (CENTROID_UVS) v_centroid_uvs = uvs;
    else if (TEXTURES != 0) v_uvs = uvs;
    if (HAS(ATTRIBUTE_COLOR)) v_color = color;
    if (HAS(ATTRIBUTE_PREVIOUS)) v_previous_position = previous_view_position(int(instance), previous_position);
    clip_skipped_view();
}
