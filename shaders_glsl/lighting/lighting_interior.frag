#version 450
// Lights a multisampled pixel once, where the stencil says that it shows only one surface.
#define RATE RATE_PIXEL
#include "light_gbuffer.glsl"

void main() {
    vec4 sum = vec4(0);
    [[unroll]] for (int i = 0; i < SAMPLES; i++) {
        if ((covered_samples() >> i & 1) != 0) sum += vec4(sample_offset(i), load_depth(i), 1);
    }
    vec2 uv = uv_at(sum.xy / sum.w);
    write_light(unpack_surface(load_texels(findLSB(covered_samples())), position_at(uv, sum.z / sum.w)), uv);
}
