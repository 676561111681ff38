// The scene's tables of instances and materials.
#ifndef TILELIGHT_TABLES
#define TILELIGHT_TABLES
#include "frame.glsl"
#include "unpack.glsl"

layout(set = SET_FRAME, binding = BINDING_INSTANCES) uniform textureBuffer instances;
layout(set = SET_FRAME, binding = BINDING_MATERIALS) uniform textureBuffer materials;

// The same instances, for devices whose texel buffers may end after 65,536 texels. Other devices keep to the texel
// buffer, which Mesa's rasterizer reads much faster where the index varies.
layout(set = SET_FRAME, binding = BINDING_INSTANCE_STORAGE, std430) readonly buffer InstanceStorage { Placement stored_placements[]; };

// An instance has two placements: this frame's, then the previous frame's.
Placement placement_from_texel_buffer(int instance, bool previous) {
    return placement_in_table(instances, instance * INSTANCE_TEXELS + (previous ? PLACEMENT_SIZE_IN_TEXELS : 0));
}

// Not for the G-buffer. A fragment shader's storage buffers count against maxFragmentCombinedOutputResources, which
// may be as low as 4, and a G-buffer needs all of those.
Placement load_placement(int instance, bool previous) {
    if (INSTANCES_IN_STORAGE) return stored_placements[2 * instance + (previous ? 1 : 0)];
    return placement_from_texel_buffer(instance, previous);
}

Material drawn_material() { return material_from_texels(push.data); }

Material load_material(int index) { return material_in_table(materials, index * MATERIAL_TEXELS); }

MaterialExtras load_extras(int index) {
    return material_extras_in_table(materials, index * MATERIAL_TEXELS + MATERIAL_SIZE_IN_TEXELS);
}

vec2 palette_entry(int index) { return load_extras(index).palette; }

// Applies the transform of one element of a material's array of textures.
vec2 transform_uv(int index, int element, vec2 uv) {
    int at = index * MATERIAL_TEXELS + MATERIAL_SIZE_IN_TEXELS + MATERIAL_EXTRAS_SIZE_IN_TEXELS;
    vec4 matrix = texelFetch(materials, at + UV_TRANSFORMS_MATRICES_TEXEL + element);
    vec4 offsets = texelFetch(materials, at + UV_TRANSFORMS_OFFSETS_TEXEL + element / 2);
    return uv * mat2(matrix) + (element % 2 == 0 ? offsets.xy : offsets.zw);
}

#endif
