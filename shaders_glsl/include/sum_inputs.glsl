// The light sums as input attachments, from FIRST_SUM on. SUM_TARGETS says how many there are.
#ifndef TILELIGHT_SUM_INPUTS
#define TILELIGHT_SUM_INPUTS
#include "encoding.glsl"
#include "inputs.glsl"
#include "sums.glsl"

INPUT(FIRST_SUM) in_first_sum;
#if SUM_TARGETS > 1
INPUT(FIRST_SUM + 1) in_second_sum;
#endif

Sums load_sums(int sample_index, float roughness) {
    vec3 second = vec3(0);
#if SUM_TARGETS > 1
    second = decode_light(LOAD(in_second_sum, sample_index)).rgb;
#endif
    return unpack_sums(decode_light(LOAD(in_first_sum, sample_index)), second, roughness);
}

#endif
