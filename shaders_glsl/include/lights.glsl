// Sums the punctual lights that reach a surface. With COUNTING it also counts the lights that it evaluates.
#ifndef TILELIGHT_LIGHTS
#define TILELIGHT_LIGHTS
#include "clusters.glsl"
#include "shadows.glsl"

uint lights_evaluated = 0u, lights_reaching = 0u;

// The windows for range and cone are those of glTF's KHR_lights_punctual.
void add_light(inout Sums sums, Surface surface, Lobe lobe, Light light, bool may_be_directional, bool may_be_shadowed) {
    vec3 to_light = light.position - (may_be_directional ? light.positional : 1.0) * surface.position;
    float distance2 = max(dot(to_light, to_light), 1e-30), inverse_distance = inversesqrt(distance2);
    float range_ratio2 = distance2 * light.inverse_range_squared;
    float window = max(1.0 - range_ratio2 * range_ratio2, 0.0);
    if (HAS_SPOTS) {
        float ramp = clamp(dot(light.cone_axis, to_light) * inverse_distance + light.cone_offset, 0.0, 1.0);
        window *= ramp * ramp;
    }
    lights_evaluated += 1u;
    lights_reaching += uint(window > 0.0);

    float n_dot_l = max(dot(surface.normal, to_light) * inverse_distance, 0.0);
    float attenuation = window * n_dot_l * inverse_distance * inverse_distance;
    float l_dot_v = dot(surface.to_eye, to_light) * inverse_distance;
    if (!SHADOWS || !may_be_shadowed) {
        add_lobe(sums, lobe, n_dot_l, l_dot_v, light.intensity, attenuation);
        return;
    }
    // The reflection comes before the shadow lookup, so that the two do not need registers at the same time.
    Sums unshadowed = NO_LIGHT;
    add_lobe(unshadowed, lobe, n_dot_l, l_dot_v, light.intensity, attenuation);
    float lit = attenuation > 0.0 && light.map_count > 0.0 ? visibility(light, surface, to_light, may_be_directional) : 1.0;
    sums.diffuse += lit * unshadowed.diffuse;
    sums.specular += lit * unshadowed.specular;
    sums.specular_length += lit * unshadowed.specular_length;
    sums.radiance += lit * unshadowed.radiance;
}

// The loops test at their ends, since a driver that runs a masked loop in lockstep would otherwise go round once more.
void add_groups(inout Sums sums, Surface surface, Lobe lobe, int first_group, int end_group) {
    int at = view.group_starts[first_group], end = view.group_starts[end_group];
    if (at < end) do add_light(sums, surface, lobe, load_light(at), true, true); while ((at += LIGHT_TEXELS) < end);
}

// The first texels of the two lights that one entry of a list names.
ivec2 light_pair(int entry) {
    TOUCH_ELEMENT(TOUCH_CLUSTER_LIGHTS, entry);
    return view.group_starts[GROUP_BOUNDED] + ivec2(texelFetch(cluster_lights, entry).xy) * LIGHT_TEXELS;
}

// Adds the lights with shadow maps, with which a list starts. Returns the first entry that names a light without.
// They have a loop of their own, so that the threads of a wave look up shadows together, and other lights pay nothing.
int add_shadowed_lights(inout Sums sums, Surface surface, Lobe lobe, ivec2 list) {
    int index = 2 * list.x, at = list.x < list.y ? light_pair(list.x).x : view.first_unshadowed;
    // A shadow lookup leaves no registers for a second light.
    if (at < view.first_unshadowed) do {
        add_light(sums, surface, lobe, load_light(at), false, true);
        ivec2 pair = (++index >> 1) < list.y ? light_pair(index >> 1) : ivec2(view.first_unshadowed);
        at = (index & 1) == 0 ? pair.x : pair.y;
    } while (at < view.first_unshadowed);
    return index >> 1;
}

void add_cluster(inout Sums sums, Surface surface, Lobe lobe, vec2 uv) {
    ivec2 list = cluster_list(uv, surface.position);
    if (SHADOWS) list.x = add_shadowed_lights(sums, surface, lobe, list);
    if (list.x < list.y) do {
        // Both lights are fetched first, so that no fetch stands between their square roots and divisions.
        ivec2 pair = light_pair(list.x);
        Light first = load_light(pair.x), second = load_light(pair.y);
        // The last light with a shadow may share this entry. It has been added, so here it reaches nowhere.
        if (SHADOWS && pair.x < view.first_unshadowed) first.inverse_range_squared = 3e38;
        add_light(sums, surface, lobe, first, false, false);
        add_light(sums, surface, lobe, second, false, false);
    } while (++list.x < list.y);
}

#if COUNTING
#define COUNT(counter, amount) if (atomicAdd(counter[0], amount) > ~(amount)) atomicAdd(counter[1], 1u)
#endif

// With LIGHTS_ONE, `one_light` is the first texel of the light to apply.
Sums sum_lights(Surface surface, vec2 uv, int one_light) {
    Sums sums = NO_LIGHT;
    if (LIGHTS == LIGHTS_NONE) return sums;
    Lobe lobe = lobe_of(surface);
    lights_evaluated = lights_reaching = 0u;
    if (LIGHTS == LIGHTS_ONE) {
        add_light(sums, surface, lobe, load_drawn_light(one_light), true, true);
    } else {
        if (HAS_UNBOUNDED) add_groups(sums, surface, lobe, FIRST_GROUP, GROUP_BOUNDED);
        add_cluster(sums, surface, lobe, uv);
    }
#if COUNTING
    COUNT(counters.shaded, 1u);
    COUNT(counters.evaluated, lights_evaluated);
    COUNT(counters.reaching, lights_reaching);
#endif
    return sums;
}

#endif
