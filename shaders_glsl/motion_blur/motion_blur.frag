#version 450
// Smears each pixel along its motion since the last frame, by gathering along the fastest velocity nearby.
// McGuire et al. 2012, "A Reconstruction Filter for Plausible Motion Blur".
#include "display.glsl"
#include "guide_size.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D velocities;
layout(set = SET_PASS, binding = SLOT_SECOND) uniform mediump sampler2D tiles;

layout(location = 0) out vec4 out_color;

// A long smear gets more taps, so that it is not much noisier than a short one.
const float PIXELS_A_TAP = 4.0;
const int FEWEST_TAPS = 12, MOST_TAPS = 48;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 fastest = texelFetch(tiles, pixel / VELOCITY_TILE, 0).xy;

    vec3 own = decode_light(texelFetch(lit, pixel, 0)).rgb, change = vec3(0);
    float own_depth = fetch_guide(depths, pixel).r, own_speed = length(fetch_velocity(velocities, pixel));
    int taps = length(fastest) < 1.0 ? 0 : clamp(int(length(fastest) / PIXELS_A_TAP), FEWEST_TAPS, MOST_TAPS);
    for (int tap = 0; tap < taps; tap++) {
        vec2 offset = fastest * ((float(tap) + pixel_noise(gl_FragCoord.xy)) / float(taps) - 0.5);
        ivec2 other = ivec2(floor(gl_FragCoord.xy + offset));
        // The nearer of the two pixels sets the speed: it either passes over the other, or uncovers what is behind it.
        float speed = fetch_guide(depths, other).r > own_depth ? length(fetch_velocity(velocities, other)) : own_speed;
        if (0.5 * speed >= length(offset)) change += decode_light(fetch_clamped(lit, other)).rgb - own;
    }
    out_color = finish_color(max(own + change / float(max(taps, 1)), 0.0));
}
