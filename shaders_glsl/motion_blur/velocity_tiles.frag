#version 450
// The fastest velocity in each tile of pixels.
#include "guide_size.glsl"

layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D velocities;

layout(location = 0) out mediump vec4 out_fastest;

void main() {
    const int TEXELS = VELOCITY_TILE / GUIDE_BLOCK;
    vec2 fastest = vec2(0);
    for (int i = 0; i < TEXELS * TEXELS; i++) {
        ivec2 pixel = ivec2(gl_FragCoord.xy) * VELOCITY_TILE + GUIDE_BLOCK * ivec2(i % TEXELS, i / TEXELS);
        vec2 velocity = fetch_velocity(velocities, pixel);
        if (dot(velocity, velocity) > dot(fastest, fastest)) fastest = velocity;
    }
    out_fastest = vec4(fastest, 0, 0);
}
