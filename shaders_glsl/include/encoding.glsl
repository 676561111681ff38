// How attachments hold radiance.
#ifndef TILELIGHT_ENCODING
#define TILELIGHT_ENCODING
#include "frame.glsl"

const float HALF_MAX = 65000.0;
const float RGBM_RANGE = 6.0;
// From RGB to (X', Y, X' + Y' + Z'), in the one matrix that Ericson gave for NAO32.
// Larson 1998, "LogLuv Encoding for Full-Gamut, High-Dynamic Range Images".
const mat3 LOGLUV_FROM_RGB = mat3(0.2209, 0.3390, 0.4184, 0.1138, 0.6780, 0.7319, 0.0102, 0.1130, 0.2969);
const mat3 RGB_FROM_LOGLUV = mat3(6.0014, -2.7008, -1.7996, -1.3320, 3.1029, -5.7721, 0.3008, -1.0882, 5.6268);

// Rounds to the mantissas of B10G11R11. A driver may truncate instead, which would darken every pixel. Blue's steps are
// over two levels of an 8-bit display, and would band a gradient in blue and yellow, so the rounding is dithered. Half
// a step of dither is enough, and leaves the colours that the format holds as they are.
vec3 round_to_packed_float(vec3 value) {
    const uvec3 STEP = uvec3(1u << 17, 1u << 17, 1u << 18);
    uvec3 dither = STEP / 64u * uint(17 + 2 * bayer_rank(ivec2(gl_FragCoord.xy)));
    return uintBitsToFloat((floatBitsToUint(min(value, 64000.0)) + dither) & ~(STEP - 1u));
}

// The square root makes the bytes' steps look even, and extends the range to 36.
vec4 rgbm_encode(vec3 radiance) {
    vec3 root = sqrt(radiance) / RGBM_RANGE;
    float multiplier = clamp(ceil(peak(root) * 255.0), 1.0, 255.0) / 255.0;
    return vec4(root / multiplier, multiplier);
}

vec3 rgbm_decode(vec4 stored) {
    vec3 root = stored.rgb * stored.a * RGBM_RANGE;
    return root * root;
}

vec4 logluv_encode(vec3 radiance) {
    vec3 xyz = LOGLUV_FROM_RGB * max(radiance, 1e-12);
    float exponent = 2.0 * log2(xyz.y) + 127.0;
    return vec4(xyz.xy / xyz.z, floor(exponent) / 255.0, fract(exponent));
}

vec3 logluv_decode(vec4 stored) {
    float y = exp2((stored.z * 255.0 + stored.w - 127.0) / 2.0);
    float sum = y / max(stored.y, 1e-3);
    return max(RGB_FROM_LOGLUV * vec3(stored.x * sum, y, sum), 0.0);
}

// Only the first four encodings keep alpha, and only they can be blended.
vec4 encode_light(vec4 light) {
    // NaN fails the comparison, so that it never reaches a buffer.
    light = mix(vec4(0), min(light, HALF_MAX), greaterThan(light, vec4(0)));
    if (OUTPUT_ENCODING == ENCODING_PACKED_FLOAT) return vec4(round_to_packed_float(light.rgb), light.a);
    if (OUTPUT_ENCODING == ENCODING_HALVED) return 0.5 * light;
    if (OUTPUT_ENCODING == ENCODING_LOG) return exp2(-light);
    if (OUTPUT_ENCODING == ENCODING_RGBM) return rgbm_encode(light.rgb);
    if (OUTPUT_ENCODING == ENCODING_LOGLUV) return logluv_encode(light.rgb);
    return light;
}

vec4 encode_color(vec3 radiance) { return encode_light(vec4(radiance, 0)); }

// For a pass that blends over the lit picture.
vec4 encode_premultiplied(vec3 radiance, float alpha) { return vec4(encode_color(radiance).rgb, alpha); }

vec4 decode_light(vec4 stored) {
    if (SOURCE_ENCODING == ENCODING_HALVED) return 2.0 * stored;
    if (SOURCE_ENCODING == ENCODING_LOG) return -log2(max(stored, 0.5 / 255.0));
    if (SOURCE_ENCODING == ENCODING_RGBM) return vec4(rgbm_decode(stored), 0);
    if (SOURCE_ENCODING == ENCODING_LOGLUV) return vec4(logluv_decode(stored), 0);
    // Blending can overflow to infinity.
    return min(stored, HALF_MAX);
}

#endif
