// The frame's lights, shadow maps and sprites. They are in a texel buffer, which holds any number of them and is
// far quicker to read in a loop than a storage buffer on some drivers.
#ifndef TILELIGHT_RECORDS
#define TILELIGHT_RECORDS
#include "frame.glsl"
#include "unpack.glsl"

layout(set = SET_FRAME, binding = BINDING_RECORDS) uniform textureBuffer records;

vec4 load_record(int at) { return texelFetch(records, at); }
Light load_light(int at) { return light_in_table(records, at); }
// A draw names a light by its texel among the first view's lights. The second view has the same lights in the same order.
Light load_drawn_light(int at) { return load_light(STEREO ? view.group_starts[GROUP_SEPARATE] + at : at); }
ShadowMap load_shadow_map(int at) { return shadow_map_in_table(records, at); }
Sprite load_sprite(int at) { return sprite_in_table(records, at); }

#endif
