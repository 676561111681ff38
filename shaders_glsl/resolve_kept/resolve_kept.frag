#version 450
// Copies each pixel's first sample of depth or of the packed normals. A mean would lie on no surface.
// With RATE_SINGLE the source is supersampled. With no output it is depth.
#pragma variants INPUTS_ARE_TEXTURES false true
#pragma variants RATE RATE_SINGLE RATE_PIXEL
#pragma variants OUTPUTS 0 1
#include "frame.glsl"
#include "inputs.glsl"

#if RATE == RATE_SINGLE
layout(set = SET_PASS, binding = SLOT_FIRST) uniform sampler2D supersampled;

vec4 first_sample() {
    ivec2 grid = ivec2(round(vec2(textureSize(supersampled, 0)) * push.pixel_size));
    return texelFetch(supersampled, ivec2(gl_FragCoord.xy) * grid, 0);
}
#else
INPUT(0) in_samples;

vec4 first_sample() { return LOAD(in_samples, 0); }
#endif

#if OUTPUTS > 0
layout(location = 0) out vec4 out_normal;

void main() { out_normal = first_sample(); }
#else
void main() { gl_FragDepth = first_sample().r; }
#endif
