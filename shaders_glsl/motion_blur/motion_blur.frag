#version 450
// Smears each pixel over the way that it came since the last frame.
#include "encoding.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D velocities;
layout(set = SET_PASS, binding = SLOT_SECOND) uniform mediump sampler2D tiles;

layout(location = 0) out vec4 out_color;

const int TAPS = 12;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 fastest = vec2(0);
    [[unroll]] for (int tile = 0; tile < 9; tile++) {
        vec2 velocity = fetch_clamped(tiles, pixel / VELOCITY_TILE + ivec2(tile % 3, tile / 3) - 1).xy;
        if (length(velocity) > length(fastest)) fastest = velocity;
    }
    fastest *= min(2.0 * float(VELOCITY_TILE) / max(length(fastest), 1e-6), 1.0);

    vec3 own = decode_light(texelFetch(lit, pixel, 0)).rgb, change = vec3(0);
    float own_depth = texelFetch(depths, pixel, 0).r, own_speed = length(texelFetch(velocities, pixel, 0).xy);
    int taps = length(fastest) < 1.0 ? 0 : TAPS;
    for (int tap = 0; tap < taps; tap++) {
        vec2 offset = fastest * ((float(tap) + pixel_noise(gl_FragCoord.xy)) / float(TAPS) - 0.5);
        ivec2 other = ivec2(floor(gl_FragCoord.xy + offset));
        // Of two pixels the nearer decides: it either passes over the other, or uncovers what is behind it.
        float speed = fetch_clamped(depths, other).r > own_depth ? length(fetch_clamped(velocities, other).xy) : own_speed;
        if (0.5 * speed >= length(offset)) change += decode_light(fetch_clamped(lit, other)).rgb - own;
    }
    out_color = encode_color(own + change / float(TAPS));
}
