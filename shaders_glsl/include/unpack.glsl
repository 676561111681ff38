// Builds the structs of layout.glsl from texels. build/texels.rs generates this file: do not edit it.
#ifndef TILELIGHT_UNPACK
#define TILELIGHT_UNPACK
#include "layout.glsl"

const int LIGHT_SIZE_IN_TEXELS = 4;

Light light_from_texels(vec4 t[4]) {
    return Light(t[0].xyz, t[0].w, t[1].xyz, t[1].w, t[2].xyz, t[2].w, t[3].x, t[3].y, t[3].z, t[3].w);
}

Light light_in_table(textureBuffer table, int at) {
    vec4 t[4] = {
        texelFetch(table, at + 0),
        texelFetch(table, at + 1),
        texelFetch(table, at + 2),
        texelFetch(table, at + 3),
    };
    return light_from_texels(t);
}

const int SHADOW_MAP_SIZE_IN_TEXELS = 6;
const int SHADOW_MAP_CLIP_FROM_VIEW_TEXEL = 0;
const int SHADOW_MAP_ATLAS_FROM_CLIP_TEXEL = 4;

ShadowMap shadow_map_from_texels(vec4 t[6]) {
    return ShadowMap(mat4(t[0], t[1], t[2], t[3]), t[4], t[5].x, t[5].y, t[5].z, t[5].w);
}

ShadowMap shadow_map_in_table(textureBuffer table, int at) {
    vec4 t[6] = {
        texelFetch(table, at + 0),
        texelFetch(table, at + 1),
        texelFetch(table, at + 2),
        texelFetch(table, at + 3),
        texelFetch(table, at + 4),
        texelFetch(table, at + 5),
    };
    return shadow_map_from_texels(t);
}

const int SPRITE_SIZE_IN_TEXELS = 2;
const int SPRITE_COLOR_TEXEL = 1;

Sprite sprite_from_texels(vec4 t[2]) {
    return Sprite(t[0].xyz, t[0].w, t[1]);
}

Sprite sprite_in_table(textureBuffer table, int at) {
    vec4 t[2] = {
        texelFetch(table, at + 0),
        texelFetch(table, at + 1),
    };
    return sprite_from_texels(t);
}

const int PLACEMENT_SIZE_IN_TEXELS = 4;
const int PLACEMENT_ROWS_TEXEL = 0;

Placement placement_from_texels(vec4 t[4]) {
    return Placement(vec4[](t[0], t[1], t[2]), t[3].xyz, t[3].w);
}

Placement placement_in_table(textureBuffer table, int at) {
    vec4 t[4] = {
        texelFetch(table, at + 0),
        texelFetch(table, at + 1),
        texelFetch(table, at + 2),
        texelFetch(table, at + 3),
    };
    return placement_from_texels(t);
}

const int MATERIAL_SIZE_IN_TEXELS = 5;
const int MATERIAL_BASE_COLOR_TEXEL = 0;
const int MATERIAL_FRESNEL_TEXEL = 3;

Material material_from_texels(vec4 t[5]) {
    return Material(t[0], t[1].xyz, t[1].w, t[2].x, t[2].y, t[2].z, t[2].w, t[3], t[4].x, t[4].y, t[4].z, t[4].w);
}

Material material_in_table(textureBuffer table, int at) {
    vec4 t[5] = {
        texelFetch(table, at + 0),
        texelFetch(table, at + 1),
        texelFetch(table, at + 2),
        texelFetch(table, at + 3),
        texelFetch(table, at + 4),
    };
    return material_from_texels(t);
}

const int MATERIAL_EXTRAS_SIZE_IN_TEXELS = 4;
const int MATERIAL_EXTRAS_ALSO_UNUSED_TEXEL = 3;

MaterialExtras material_extras_from_texels(vec4 t[4]) {
    return MaterialExtras(t[0].xy, t[0].z, t[0].w, t[1].xyz, t[1].w, t[2].xyz, t[2].w, t[3]);
}

MaterialExtras material_extras_in_table(textureBuffer table, int at) {
    vec4 t[4] = {
        texelFetch(table, at + 0),
        texelFetch(table, at + 1),
        texelFetch(table, at + 2),
        texelFetch(table, at + 3),
    };
    return material_extras_from_texels(t);
}

const int UV_TRANSFORMS_SIZE_IN_TEXELS = 9;
const int UV_TRANSFORMS_MATRICES_TEXEL = 0;
const int UV_TRANSFORMS_OFFSETS_TEXEL = 6;

UvTransforms uv_transforms_from_texels(vec4 t[9]) {
    return UvTransforms(vec4[](t[0], t[1], t[2], t[3], t[4], t[5]), vec4[](t[6], t[7], t[8]));
}

UvTransforms uv_transforms_in_table(textureBuffer table, int at) {
    vec4 t[9] = {
        texelFetch(table, at + 0),
        texelFetch(table, at + 1),
        texelFetch(table, at + 2),
        texelFetch(table, at + 3),
        texelFetch(table, at + 4),
        texelFetch(table, at + 5),
        texelFetch(table, at + 6),
        texelFetch(table, at + 7),
        texelFetch(table, at + 8),
    };
    return uv_transforms_from_texels(t);
}

#endif
