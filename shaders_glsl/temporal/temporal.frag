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

float log_distance(vec3 position) { return log2(max(-position.z - distance_at(1.0), 1e-30)); }

vec3 previous_place(vec3 position) { return (view.previous_view_from_view * vec4(position, 1)).xyz; }

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 uv = gl_FragCoord.xy * push.pixel_size;
    vec3 current = fetch_mixable(lit, pixel), least = current, most = current;
    float around[9], nearest = 0.0;
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        ivec2 neighbour = pixel + ivec2(tap % 3, tap / 3) - 1;
        vec3 color = fetch_mixable(lit, neighbour);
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
        vec3 past = clamp(to_mixable(textureLod(history, previous_uv, 0.0).rgb), least, most);
        // Resampling blurs, so history counts for less the faster it moves.
        float speed = length((previous_uv - uv) / push.pixel_size);
        current = mix(past, current, max(frame.history_blend, min(0.25 * speed, 0.5)));
    }
    out_history = vec4(SHOW == SHOW_EDGES ? vec3(edge) : from_mixable(current).rgb, log_distance(position));
}
