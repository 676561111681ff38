#version 450
// Tone-maps the pixels of a supersampled picture and takes their mean.
#include "display.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;

layout(location = 0) out vec4 out_color;

void main() {
    ivec2 grid = ivec2(round(vec2(textureSize(lit, 0)) * push.pixel_size));
    vec3 sum = vec3(0);
    [[unroll]] for (int i = 0; i < SAMPLES; i++) {
        sum += fetch_mixable(lit, ivec2(gl_FragCoord.xy) * grid + ivec2(i % grid.x, i / grid.x));
    }
    out_color = from_mixable(sum / float(SAMPLES));
}
