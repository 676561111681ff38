#version 450
// Resolves a picture in which only each pixel's first sample was lit. A sample that shows another surface takes its
// light from the neighbouring pixels that are most like it in depth and normal.
#include "display.glsl"
#include "gbuffer.glsl"
#include "likeness.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2DMS depths;
layout(set = SET_PASS, binding = SLOT_NORMAL) uniform sampler2DMS normals;

layout(location = 0) out vec4 out_color;

struct Point {
    vec3 position;
    vec3 normal;
    bool background;
};

Point point_at(ivec2 pixel, int index) {
    pixel = clamp(pixel, ivec2(0), textureSize(depths) - 1);
    float depth = texelFetch(depths, pixel, index).r;
    vec2 uv = (vec2(pixel) + 0.5 + sample_offset(index)) * push.pixel_size;
    return Point(position_at(uv, depth), unpack_normal(texelFetch(normals, pixel, index)), depth == 0.0);
}

float likeness(Point a, Point b) {
    if (a.background || b.background) return float(a.background == b.background);
    return depth_weight(off_plane(a.position, a.normal, b.position)) * pow(max(dot(a.normal, b.normal), 0.1), 32.0);
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec3 own = fetch_mixable(lit, pixel), sum = vec3(0);
    Point first = point_at(pixel, 0);
    int unlike_samples = 0;
    [[unroll]] for (int i = 1; i < SAMPLES; i++) unlike_samples |= int(likeness(point_at(pixel, i), first) < 0.25) << i;

    for (int remaining = unlike_samples; remaining != 0; remaining &= remaining - 1) {
        int index = findLSB(remaining);
        Point point = point_at(pixel, index);
        vec4 borrowed = 1e-6 * vec4(own, 1);
        for (int tap = 0; tap < 9; tap++) {
            ivec2 offset = ivec2(tap % 3, tap / 3) - 1;
            float weight = distance_weight(vec2(offset) + sample_offset(0) - sample_offset(index));
            borrowed += weight * likeness(point, point_at(pixel + offset, 0)) * vec4(fetch_mixable(lit, pixel + offset), 1);
        }
        sum += borrowed.rgb / borrowed.a - own;
    }
    out_color = SHOW == SHOW_EDGES ? vec4(vec3(unlike_samples != 0), 1) : from_mixable(own + sum / float(SAMPLES));
}
