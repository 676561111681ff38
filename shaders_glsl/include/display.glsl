// Tone mapping and colour correction, and how to average radiance so that bright edges stay smooth.
//
// A filter sums to_mixable() of its taps and writes from_mixable() of their mean. If it writes the target, mixable
// values are finished display values; otherwise they are compressed reversibly. A float target gets the linear mean.
#ifndef TILELIGHT_DISPLAY
#define TILELIGHT_DISPLAY
#include "encoding.glsl"

// The shoulder of Khronos PBR Neutral, which takes peaks above KNEE towards 1.
const float KNEE = 0.76;
const float HEADROOM = 1.0 - KNEE;

// The shoulder and its inverse. `top` is a colour's largest channel, and at least KNEE.
float compress_peak(float top) { return 1.0 - HEADROOM * HEADROOM / (top + HEADROOM - KNEE); }
float expand_peak(float top) { return HEADROOM * HEADROOM / max(1.0 - top, 1e-6) - HEADROOM + KNEE; }

vec3 compress(vec3 color) { return color * (compress_peak(max(peak(color), KNEE)) / max(peak(color), KNEE)); }
vec3 expand(vec3 color) { return color * (expand_peak(max(peak(color), KNEE)) / max(peak(color), KNEE)); }

// The Khronos PBR Neutral tone mapper.
vec3 neutral(vec3 color) {
    float least = min(color.r, min(color.g, color.b));
    color -= least < 0.08 ? least - 6.25 * least * least : 0.04;
    float top = max(peak(color), KNEE), new_top = compress_peak(top);
    return mix(vec3(new_top), color * (new_top / top), 1.0 / (0.15 * (top - new_top) + 1.0));
}

// Narkowicz 2016, "ACES Filmic Tone Mapping Curve". The factor 0.6 takes out the exposure that the fit has built in.
vec3 aces(vec3 color) {
    color *= 0.6;
    return color * (2.51 * color + 0.03) / (color * (2.43 * color + 0.59) + 0.14);
}

vec3 srgb_encode(vec3 color) {
    return mix(1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, 12.92 * color, lessThan(color, vec3(0.0031308)));
}

// Lift, gain, gamma and saturation.
vec3 correct_color(vec3 color) {
    color = pow(max(mix(frame.lift, frame.gain, color), 1e-30), frame.inverse_gamma);
    return max(mix(vec3(luminance(color)), color, frame.saturation), 0.0);
}

vec3 to_mixable(vec3 radiance) {
    if (TARGET == TARGET_FLOAT) return radiance;
    if (OUTPUT_ENCODING != ENCODING_DISPLAY) return compress(radiance);
    vec3 color = TONEMAP == TONEMAP_NEUTRAL ? neutral(radiance) : TONEMAP == TONEMAP_ACES ? aces(radiance) : radiance;
    color = clamp(color, 0.0, 1.0);
    return CORRECTS_COLOR ? min(correct_color(color), 1.0) : color;
}

vec4 from_mixable(vec3 mean) {
    if (OUTPUT_ENCODING != ENCODING_DISPLAY) return encode_color(TARGET == TARGET_FLOAT ? mean : expand(mean));
    return vec4(TARGET == TARGET_UNORM ? srgb_encode(mean) : mean, 1);
}

// What a post effect writes: the finished picture if its output is the target, and otherwise radiance for the next pass.
vec4 finish_color(vec3 radiance) {
    return OUTPUT_ENCODING == ENCODING_DISPLAY ? from_mixable(to_mixable(min(radiance, HALF_MAX))) : encode_color(radiance);
}

vec3 fetch_mixable(sampler2D image, ivec2 pixel) { return to_mixable(decode_light(fetch_clamped(image, pixel)).rgb); }

#endif
