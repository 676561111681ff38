#version 450
// Blends a jittered frame with its history, after Karis 2014, "High Quality Temporal Supersampling".
//
// History is reprojected through depth. It is dropped if it lay at another distance, and otherwise clamped to the
// colours nearby. The history's alpha holds the distance if it is positive, and else the lock of a thin feature.
#include "display.glsl"
#include "likeness.glsl"
#include "thin_features.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform sampler2D history;

layout(location = 0) out vec4 out_history;

// In log2: history that is over 5% nearer or farther than everything around this pixel belongs to another surface.
const float DISTANCE_TOLERANCE = 0.07;

// History is clamped to within DEVIATIONS standard deviations of the samples within REACH pixels, so a moving object
// leaves no colour farther behind than REACH. Salvi 2016, "An Excursion in Temporal Supersampling".
const float DEVIATIONS = 1.5, REACH = 1.35;

// Of the distance from the near plane.
float log_distance(vec3 position) { return clamp(log2(max(-position.z - distance_at(1.0), 1e-30)), -100.0, 100.0); }

// The eighth root of any distance is a positive half float.
float pack_distance(vec3 position) { return exp2(log_distance(position) / 8.0); }
float unpack_log_distance(float stored) { return 8.0 * log2(max(stored, 1e-9)); }

vec3 previous_place(vec3 position) { return (view.previous_view_from_view * vec4(position, 1)).xyz; }

// A Catmull-Rom filter in five bilinear taps, without the faint corners (Jimenez 2016, "Filmic SMAA"). A plain bilinear
// tap would blur more with every frame.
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

bool is_in_moving_area(vec2 uv) {
    vec4 area = view.moving_area;
    return area.x < area.z && all(greaterThan(uv, area.xy - push.pixel_size)) && all(lessThan(uv, area.zw + push.pixel_size));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 uv = gl_FragCoord.xy * push.pixel_size;
    float neighbour_depths[9], nearest = 0.0;
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        neighbour_depths[tap] = fetch_clamped(depths, pixel + ivec2(tap % 3, tap / 3) - 1).r;
        nearest = max(nearest, neighbour_depths[tap]);
    }

    // An edge moves with its nearer side.
    vec3 position = position_at(uv, nearest);
    vec2 previous_uv = uv + motion_back(position, previous_place(position));
    bool has_history = frame.history_blend < 1.0 && clamp(previous_uv, 0.0, 1.0) == previous_uv;
    float stored = fetch_clamped(history, ivec2(previous_uv / push.pixel_size)).a;
    bool is_same_surface = false;
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        float expected = log_distance(previous_place(position_at(uv, neighbour_depths[tap])));
        is_same_surface = is_same_surface || abs(expected - unpack_log_distance(stored)) < DISTANCE_TOLERANCE;
    }

    vec3 current = fetch_mixable(lit, pixel), least = current, most = current, mean = vec3(0), mean_square = vec3(0);
    vec2 jitter = clamp(0.5 * view.jitter / push.pixel_size, -0.5, 0.5);
    float weights = 0.0;
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        ivec2 offset = ivec2(tap % 3, tap / 3) - 1;
        vec3 color = fetch_mixable(lit, pixel + offset);
        vec2 tent = max(REACH - abs(vec2(offset) - jitter), 0.0);
        float weight = tent.x * tent.y;
        weights += weight;
        mean += weight * color;
        mean_square += weight * color * color;
        least = min(least, color);
        most = max(most, color);
    }

    // There are no velocities of objects here, so a lock on an object that moves would leave a trail.
    bool may_lock = !is_in_moving_area(uv), is_edge = !same_color(most, least);
    Lock old_lock = unpack_lock(stored), lock = NO_LOCK;
    if (may_lock && is_edge) lock = find_thin_feature(lit, pixel, current, peak(max(most - current, current - least)));
    bool is_thin = lock.frames_left > 0.0, is_locked = may_lock && has_history && still_holds(old_lock, least, most);
    if (is_locked && !is_thin) lock = Lock(old_lock.frames_left - 1.0, old_lock.background);

    if (has_history && (is_locked || is_thin || is_edge && is_same_surface)) {
        vec3 past = max(resample_history(previous_uv), 0.0);
        mean /= weights;
        vec3 slack = DEVIATIONS * sqrt(max(mean_square / weights - mean * mean, 0.0));
        if (!is_locked) past = clamp(is_thin ? past : clamp(past, mean - slack, mean + slack), least, most);
        // Resampling blurs, so history counts for less the faster it moves.
        float speed = length((previous_uv - uv) / push.pixel_size);
        current = mix(past, current, max(frame.history_blend, min(0.5 * speed, 0.3)));
    }
    out_history.rgb = SHOW == SHOW_EDGES ? vec3(is_edge) : from_mixable(current).rgb;
    out_history.a = lock.frames_left > 0.0 ? pack_lock(lock) : pack_distance(position);
}
