// The frame's lights, shadow maps and sprites. They are in a texel buffer, which holds any number of them and is
// far quicker to read in a loop than a storage buffer on some drivers.
#ifndef TILELIGHT_RECORDS
#define TILELIGHT_RECORDS
#include "frame.glsl"

layout(set = SET_FRAME, binding = BINDING_RECORDS) uniform textureBuffer records;

Light load_light(int at) {
    vec4 place = texelFetch(records, at), color = texelFetch(records, at + 1);
    vec4 cone = texelFetch(records, at + 2), rest = texelFetch(records, at + 3);
    return Light(place.xyz, place.w, color.rgb, color.w, cone.xyz, cone.w, rest.x, rest.y, rest.z, rest.w);
}

ShadowMap load_shadow_map(int at) {
    mat4 matrix = mat4(texelFetch(records, at), texelFetch(records, at + 1),
                       texelFetch(records, at + 2), texelFetch(records, at + 3));
    vec4 rest = texelFetch(records, at + 5);
    return ShadowMap(matrix, texelFetch(records, at + 4), rest.x, rest.y, rest.zw);
}

Sprite load_sprite(int at) {
    vec4 place = texelFetch(records, at);
    return Sprite(place.xyz, place.w, texelFetch(records, at + 1));
}

#endif
