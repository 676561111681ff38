// The scene's tables of instances and materials.
#ifndef TILELIGHT_TABLES
#define TILELIGHT_TABLES
#include "frame.glsl"

layout(set = SET_FRAME, binding = BINDING_INSTANCES) uniform textureBuffer instances;
layout(set = SET_FRAME, binding = BINDING_MATERIALS) uniform textureBuffer materials;

Placement load_placement(int instance, bool previous) {
    int at = instance * INSTANCE_TEXELS + (previous ? INSTANCE_TEXELS / 2 : 0);
    vec4 last = texelFetch(instances, at + 3);
    vec4 rows[3] = {texelFetch(instances, at), texelFetch(instances, at + 1), texelFetch(instances, at + 2)};
    return Placement(rows, last.xyz, last.w);
}

Material unpack_material(vec4 a, vec4 b, vec4 c, vec4 d, vec4 e) {
    return Material(a, b.rgb, b.w, c.x, c.y, c.z, c.w, d, e.x, e.y, e.z, e.w);
}

Material drawn_material() { return unpack_material(push.data[0], push.data[1], push.data[2], push.data[3], push.data[4]); }

vec4 material_texel(int index, int texel) { return texelFetch(materials, index * MATERIAL_TEXELS + texel); }

Material load_material(int index) {
    return unpack_material(material_texel(index, 0), material_texel(index, 1), material_texel(index, 2),
                           material_texel(index, 3), material_texel(index, 4));
}

vec2 palette_entry(int index) { return material_texel(index, 5).xy; }
vec4 uv_row(int index, int slot, int row) { return material_texel(index, 6 + 2 * slot + row); }

#endif
