// The scene's tables of instances and materials.
#ifndef TILELIGHT_TABLES
#define TILELIGHT_TABLES
#include "frame.glsl"
#include "unpack.glsl"

layout(set = SET_FRAME, binding = BINDING_INSTANCES) uniform textureBuffer instances;
layout(set = SET_FRAME, binding = BINDING_MATERIALS) uniform textureBuffer materials;

// The same two buffers, for devices whose texel buffers may end after 65,536 texels. Other devices keep to the texel
// buffers, which Mesa's rasterizer reads much faster where the index varies.
struct MaterialRow {
    Material material;
    MaterialExtras extras;
    UvTransforms uv_transforms;
};
layout(set = SET_FRAME, binding = BINDING_INSTANCE_STORAGE, std430) readonly buffer InstanceStorage { Placement stored_placements[]; };
layout(set = SET_FRAME, binding = BINDING_MATERIAL_STORAGE, std430) readonly buffer MaterialStorage { MaterialRow stored_materials[]; };

// An instance has two placements: this frame's, then the previous frame's.
Placement load_placement(int instance, bool previous) {
    if (TABLES_IN_STORAGE) return stored_placements[2 * instance + (previous ? 1 : 0)];
    return placement_in_table(instances, instance * INSTANCE_TEXELS + (previous ? PLACEMENT_SIZE_IN_TEXELS : 0));
}

Material drawn_material() { return material_from_texels(push.data); }

Material load_material(int index) {
    if (TABLES_IN_STORAGE) return stored_materials[index].material;
    return material_in_table(materials, index * MATERIAL_TEXELS);
}

MaterialExtras load_extras(int index) {
    if (TABLES_IN_STORAGE) return stored_materials[index].extras;
    return material_extras_in_table(materials, index * MATERIAL_TEXELS + MATERIAL_SIZE_IN_TEXELS);
}

vec2 palette_entry(int index) { return load_extras(index).palette; }

// Applies the transform of one element of a material's array of textures.
vec2 transform_uv(int index, int element, vec2 uv) {
    int at = index * MATERIAL_TEXELS + MATERIAL_SIZE_IN_TEXELS + MATERIAL_EXTRAS_SIZE_IN_TEXELS;
    vec4 matrix = TABLES_IN_STORAGE ? stored_materials[index].uv_transforms.matrices[element]
                                    : texelFetch(materials, at + UV_TRANSFORMS_MATRICES_TEXEL + element);
    vec4 offsets = TABLES_IN_STORAGE ? stored_materials[index].uv_transforms.offsets[element / 2]
                                     : texelFetch(materials, at + UV_TRANSFORMS_OFFSETS_TEXEL + element / 2);
    return uv * mat2(matrix) + (element % 2 == 0 ? offsets.xy : offsets.zw);
}

#endif
