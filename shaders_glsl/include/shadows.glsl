// Shadow lookups in the atlas.
#ifndef TILELIGHT_SHADOWS
#define TILELIGHT_SHADOWS
#include "brdf.glsl"
#include "directions.glsl"
#include "records.glsl"
#include "touches.glsl"

layout(set = SET_PASS, binding = SLOT_SHADOWS) uniform sampler2DShadow shadow_atlas;

ShadowMap map_of(Light light, int index) { return load_shadow_map(int(light.first_map) + index * SHADOW_MAP_TEXELS); }

// Returns a map's matrix times a point and times a direction. The columns are fetched and used one by one, since the
// whole matrix would take a quarter of a Mali thread's registers.
mat2x4 to_clip(Light light, int index, vec3 point, vec3 direction) {
    int at = int(light.first_map) + index * SHADOW_MAP_TEXELS + SHADOW_MAP_CLIP_FROM_VIEW_TEXEL;
    mat2x4 clip = mat2x4(load_record(at + 3), vec4(0));
    [[unroll]] for (int axis = 0; axis < 3; axis++) clip += outerProduct(load_record(at + axis), vec2(point[axis], direction[axis]));
    return clip;
}

// The finest cascade whose map holds the point. Choosing by the maps, and not by distance, serves the probes' views too.
int cascade_at(Light light, vec3 position) {
    if (ONE_CASCADE) return push.cascade;
    int index = 0;
    for (; index < int(light.map_count) - 1; index++) {
        vec2 reach = abs(to_clip(light, index, position, vec3(0))[0].xy);
        if (max(reach.x, reach.y) < 2.0 * map_of(light, index).safe_extent - 1.0) break;
    }
    return index;
}

// The share of the light that reaches the surface, from four taps of the hardware's percentage-closer filter.
float visibility(Light light, Surface surface, vec3 to_light, bool may_be_directional) {
    int index = may_be_directional && light.positional == 0.0 ? cascade_at(light, surface.position)
              : light.map_count > 1.0 ? cube_face(rotate(view.world_from_view, -to_light)) : 0;
    mat2x4 projected = to_clip(light, index, surface.position, surface.normal);
    ShadowMap map = map_of(light, index);

    // The lookup rises off the surface by as much as the surface rises under the filter, which reaches 1.5 texels along
    // each axis of the map. The casters' slope bias already covers one texel along the steeper axis. Measured in
    // texels, this holds at any scale. Any more would shorten the long shadows of a low light.
    float texel = map.texel_size * projected[0].w;
    vec2 tilt = abs(projected[1].xy) * map.half_width;
    vec4 clip = projected * vec2(1, texel * (0.3 + 1.5 * (tilt.x + tilt.y) - max(tilt.x, tilt.y)));
    vec3 ndc = clip.xyz / clip.w;
    if (!(max(abs(ndc.x), abs(ndc.y)) < 1.0)) return 1.0;

    vec2 uv = clamp(ndc.xy, -map.safe_extent, map.safe_extent) * map.atlas_from_clip.xy + map.atlas_from_clip.zw;
    vec2 half_texel = 0.5 / vec2(textureSize(shadow_atlas, 0));
    float lit = 0.0;
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        vec2 corner = vec2(tap & 1, tap >> 1) * 2.0 - 1.0;
        TOUCH_LOD(TOUCH_SHADOWS, uv + corner * half_texel, 0.0);
        lit += textureLod(shadow_atlas, vec3(uv + corner * half_texel, clamp(ndc.z, 0.0, 1.0)), 0.0);
    }
    return lit / 4.0;
}

#endif
