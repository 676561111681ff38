#version 450
// Blends a jittered frame with its history. The history's alpha is log2 of its distance from the near plane.
#include "display.glsl"
#include "likeness.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform sampler2D history;

layout(location = 0) out vec4 out_history;

// In log2: history more than 5% nearer or farther than anything here belongs to another surface.
const float DISTANCE_TOLERANCE = 0.07;

// History is kept within some standard deviations of the samples that are within reach, in pixels. So nothing that
// has moved leaves colour farther behind than that.
const float DEVIATIONS = 1.5, REACH = 1.35;

float log_distance(vec3 position) { return log2(max(-position.z - distance_at(1.0), 1e-30)); }

vec3 previous_place(vec3 position) { return (view.previous_view_from_view * vec4(position, 1)).xyz; }

// Catmull-Rom in five bilinear taps, without the faint corners. A plain one would blur more with every frame.
vec3 resample_history(vec2 uv) {
    vec2 place = uv / push.pixel_size, centre = floor(place - 0.5) + 0.5, t = place - centre;
    vec2 before = -0.5 * t * (1.0 - t) * (1.0 - t), after = -0.5 * t * t * (1.0 - t), middle = 1.0 - before - after;
    vec2 between = t * (0.5 + t * (2.0 - 1.5 * t)) / middle;
    vec3 taps[5] = {
        vec3(between, middle.x * middle.y),
        vec3(-1, between.y, before.x * middle.y), vec3(2, between.y, after.x * middle.y),
        vec3(between.x, -1, middle.x * before.y), vec3(between.x, 2, middle.x * after.y),
    };
    vec4 sum = vec4(0);
    [[unroll]] for (int tap = 0; tap < 5; tap++) {
        sum += taps[tap].z * vec4(to_mixable(textureLod(history, (centre + taps[tap].xy) * push.pixel_size, 0.0).rgb), 1);
    }
    return sum.rgb / sum.a;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 uv = gl_FragCoord.xy * push.pixel_size;
    vec3 current = fetch_mixable(lit, pixel), least = current, most = current;
    vec2 jitter = clamp(0.5 * view.jitter / push.pixel_size, -0.5, 0.5);
    vec3 mean = vec3(0), mean_square = vec3(0);
    float around[9], nearest = 0.0, weights = 0.0;
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        ivec2 neighbour = pixel + ivec2(tap % 3, tap / 3) - 1;
        vec3 color = fetch_mixable(lit, neighbour);
        vec2 tent = max(REACH - abs(vec2(neighbour - pixel) - jitter), 0.0);
        float weight = tent.x * tent.y;
        weights += weight;
        mean += weight * color;
        mean_square += weight * color * color;
        least = min(least, color);
        most = max(most, color);
        around[tap] = fetch_clamped(depths, neighbour).r;
        nearest = max(nearest, around[tap]);
    }

    // An edge moves with its nearer side.
    vec3 position = position_at(uv, nearest);
    vec2 previous_uv = uv + motion_back(position, previous_place(position));
    float stored = fetch_clamped(history, ivec2(previous_uv / push.pixel_size)).a;
    bool known = false;
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        known = known || abs(log_distance(previous_place(position_at(uv, around[tap]))) - stored) < DISTANCE_TOLERANCE;
    }

    bool edge = !same_color(most, least);
    if (edge && known && frame.history_blend < 1.0 && clamp(previous_uv, 0.0, 1.0) == previous_uv) {
        mean /= weights;
        vec3 slack = DEVIATIONS * sqrt(max(mean_square / weights - mean * mean, 0.0));
        vec3 past = clamp(clamp(resample_history(previous_uv), mean - slack, mean + slack), least, most);
        // Resampling blurs, so history counts for less the faster it moves.
        float speed = length((previous_uv - uv) / push.pixel_size);
        current = mix(past, current, max(frame.history_blend, min(0.5 * speed, 0.3)));
    }
    out_history = vec4(SHOW == SHOW_EDGES ? vec3(edge) : from_mixable(current).rgb, log_distance(position));
}
