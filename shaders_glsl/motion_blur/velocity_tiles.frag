#version 450
// The fastest velocity in each tile of pixels.
#include "frame.glsl"

layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D velocities;

layout(location = 0) out mediump vec4 out_fastest;

void main() {
    vec2 fastest = vec2(0);
    for (int i = 0; i < VELOCITY_TILE * VELOCITY_TILE; i++) {
        ivec2 pixel = ivec2(gl_FragCoord.xy) * VELOCITY_TILE + ivec2(i % VELOCITY_TILE, i / VELOCITY_TILE);
        vec2 velocity = fetch_clamped(velocities, pixel).xy;
        if (dot(velocity, velocity) > dot(fastest, fastest)) fastest = velocity;
    }
    out_fastest = vec4(fastest, 0, 0);
}
