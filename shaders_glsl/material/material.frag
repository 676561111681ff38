#version 450
// The pre-pass's second geometry pass: applies materials to the light sums.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_FIELD
#pragma variants RATE RATE_SINGLE RATE_PIXEL
#pragma variants SUM_TARGETS 1 2
#define FIRST_SUM 1
#include "base_light.glsl"
#include "gbuffer.glsl"
#include "sum_inputs.glsl"

layout(location = 0) out vec4 out_color;

#if RATE == RATE_SINGLE
int own_sample(float depth) { return 0; }
#else
INPUT(0) in_depth;

// A sample that the triangle covers may show another triangle in front, so take the sample nearest its plane.
int own_sample(float depth) {
    vec2 slope = SURFACE == SURFACE_FIELD ? vec2(0) : vec2(dFdx(depth), dFdy(depth));
    int best = 0;
    float least = 1e30;
    [[unroll]] for (int i = 0; i < SAMPLES; i++) {
        float error = abs(depth + dot(slope, sample_offset(i)) - LOAD(in_depth, i).r);
        if ((gl_SampleMaskIn[0] >> i & 1) != 0 && error < least) {
            least = error;
            best = i;
        }
    }
    return best;
}
#endif

void main() {
    Fragment fragment = read_fragment();
    Surface surface = fragment.surface;
    surface.roughness = to_byte_steps(surface.roughness);
    Sums sums = load_sums(own_sample(fragment.depth), surface.roughness);
    out_color = encode_color(base_light(fragment) + apply_material(surface, sums));
}
