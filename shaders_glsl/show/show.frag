#version 450
// Draws the intermediate image that --show names. For overdraw, the counts are bound in place of the normals.
#pragma variants GBUFFER_TARGETS 1 2 3
#include "clusters.glsl"
#include "display.glsl"
#include "gbuffer_read.glsl"
#include "records.glsl"

layout(location = 0) out vec4 out_color;

// Black through blue, green and yellow to red at `most`.
vec3 heat(float count, float most) {
    if (TARGET == TARGET_FLOAT) return vec3(count);
    float share = min(count / most, 1.0);
    return clamp(1.5 - abs(3.5 * share - vec3(3, 2, 1)), 0.0, 1.0) * min(8.0 * share, 1.0);
}

// Undoes the target's sRGB curve, so that the stored bytes are the data's own values.
vec3 as_bytes(vec3 value) {
    if (TARGET == TARGET_FLOAT) return value;
    return mix(pow((value + 0.055) / 1.055, vec3(2.4)), value / 12.92, lessThan(value, vec3(0.04045)));
}

vec3 shown() {
    if (SHOW == SHOW_OVERDRAW) return heat(load_texels(0).normal.r, 8.0);
    if (load_depth(0) == 0.0) return vec3(0);
    Surface surface = read_surface();
    float distance = -surface.position.z;
    if (SHOW == SHOW_NORMALS) return as_bytes(0.5 * surface.normal + 0.5);
    if (SHOW == SHOW_ALBEDO) return surface.color;
    if (SHOW == SHOW_DEPTH) {
        float share = (distance - view.depth_span.x) / max(view.depth_span.y - view.depth_span.x, 1e-30);
        return as_bytes(vec3(TARGET == TARGET_FLOAT ? distance : clamp(1.0 - 0.9 * share, 0.1, 1.0)));
    }
    ivec2 list = cluster_list(this_uv(), surface.position);
    int unbounded = (view.group_starts[GROUP_BOUNDED] - view.group_starts[GROUP_SEPARATE]) / LIGHT_TEXELS;
    int bounded = 2 * (list.y - list.x);
    if (bounded > 0) {
        // The light that pads a list of odd length is the only one there that is not positional.
        int last = view.group_starts[GROUP_BOUNDED] + int(texelFetch(cluster_lights, list.y - 1).y) * LIGHT_TEXELS;
        bounded -= int(load_light(last).positional == 0.0);
    }
    return heat(float(unbounded + bounded), 32.0);
}

void main() { out_color = from_mixable(shown()); }
