// Shadow lookups in the atlas.
#ifndef TILELIGHT_SHADOWS
#define TILELIGHT_SHADOWS
#include "brdf.glsl"
#include "directions.glsl"
#include "records.glsl"

layout(set = SET_PASS, binding = SLOT_SHADOWS) uniform sampler2DShadow shadow_atlas;

ShadowMap map_of(Light light, int index) { return load_shadow_map(int(light.first_map) + index * SHADOW_MAP_TEXELS); }

// The finest cascade that holds the point; choosing by the maps themselves serves every view.
int cascade_at(Light light, vec3 position) {
    if (ONE_CASCADE) return push.cascade;
    int index = 0;
    for (; index < int(light.map_count) - 1; index++) {
        ShadowMap map = map_of(light, index);
        vec2 reach = abs((map.clip_from_view * vec4(position, 1)).xy);
        if (max(reach.x, reach.y) < 2.0 * map.safe_extent - 1.0) break;
    }
    return index;
}

float visibility(Light light, Surface surface, vec3 to_light, float n_dot_l) {
    int index = light.positional == 0.0 ? cascade_at(light, surface.position)
              : light.map_count > 1.0 ? cube_face(world_direction(-to_light)) : 0;
    ShadowMap map = map_of(light, index);

    // The lookup rises off the surface by as much as the surface rises under the filter. Measured in texels, this
    // holds at any scale.
    float texel = map.texel_size * (map.clip_from_view * vec4(surface.position, 1)).w;
    float sine = sqrt(max(1.0 - n_dot_l * n_dot_l, 0.0));
    vec4 clip = map.clip_from_view * vec4(surface.position + surface.normal * (texel * (0.3 + 1.2 * sine)), 1);
    vec3 ndc = clip.xyz / clip.w;
    if (!(max(abs(ndc.x), abs(ndc.y)) < 1.0)) return 1.0;

    vec2 uv = clamp(ndc.xy, -map.safe_extent, map.safe_extent) * map.atlas_from_clip.xy + map.atlas_from_clip.zw;
    vec2 half_texel = 0.5 / vec2(textureSize(shadow_atlas, 0));
    float lit = 0.0;
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        vec2 corner = vec2(tap & 1, tap >> 1) * 2.0 - 1.0;
        lit += textureLod(shadow_atlas, vec3(uv + corner * half_texel, clamp(ndc.z, 0.0, 1.0)), 0.0);
    }
    return lit / 4.0;
}

#endif
