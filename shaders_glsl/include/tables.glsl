// The scene's tables of instances and materials.
#ifndef TILELIGHT_TABLES
#define TILELIGHT_TABLES
#include "frame.glsl"
#include "unpack.glsl"

layout(set = SET_FRAME, binding = BINDING_INSTANCES) uniform textureBuffer instances;
layout(set = SET_FRAME, binding = BINDING_MATERIALS) uniform textureBuffer materials;

// An instance has two placements: this frame's, then the previous frame's.
Placement load_placement(int instance, bool previous) {
    return placement_in_table(instances, instance * INSTANCE_TEXELS + (previous ? PLACEMENT_SIZE_IN_TEXELS : 0));
}

Material drawn_material() { return material_from_texels(push.data); }
Material load_material(int index) { return material_in_table(materials, index * MATERIAL_TEXELS); }

// One texel of the MaterialExtras that follow a material in the table.
vec4 extras_texel(int index, int texel) {
    return texelFetch(materials, index * MATERIAL_TEXELS + MATERIAL_SIZE_IN_TEXELS + texel);
}

vec2 palette_entry(int index) { return extras_texel(index, MATERIAL_EXTRAS_PALETTE_TEXEL).xy; }
vec4 uv_row(int index, int binding, int row) { return extras_texel(index, MATERIAL_EXTRAS_UV_ROWS_TEXEL + 2 * binding + row); }

#endif
