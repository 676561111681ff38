// How screen-space occlusion is stored, and how a fragment reads it.
//
// At half size, a texel is a float that holds its surface's distance, with the open share of the hemisphere in place of
// the mantissa's last byte. So one gather brings all that a depth-aware upsample needs, and the passes that read materials
// stay within the 16 textures that every device allows.
#ifndef TILELIGHT_OCCLUSION
#define TILELIGHT_OCCLUSION
#include "guide_size.glsl"
#include "likeness.glsl"

// Texels count as one surface while they are about this many pixel footprints apart in depth, or fewer.
const float OCCLUSION_TOLERANCE = 16.0;

float pack_occlusion(float open, float distance) {
    if (!HALF_GUIDES) return open;
    // A distance of 0 would make a denormal, which a GPU may flush along with the byte.
    uint bits = floatBitsToUint(abs(distance) > 1e-30 ? distance : 1e-30);
    return uintBitsToFloat(bits & ~255u | uint(255.0 * open + 0.5));
}

// The open share at a place in the picture, for a surface at `distance`. This is the joint bilateral upsampling of
// Kopf et al. 2007, over the four nearest texels.
float read_occlusion(VIEW_SAMPLER occlusion, vec2 uv, float distance) {
    if (!HALF_GUIDES) return textureLod(occlusion, IN_VIEW(uv), 0.0).r;
    vec2 size = vec2(textureSize(occlusion, 0).xy), place = uv * size - 0.5, after = clamp(fract(place), 1e-3, 1.0 - 1e-3);
    // Gathering at the texels' common corner leaves no doubt about which four they are.
    vec4 texels = textureGather(occlusion, IN_VIEW((floor(place) + 1.0) / size));
    vec4 weights = vec4(1.0 - after.x, after.x, after.x, 1.0 - after.x) * vec4(after.yy, 1.0 - after.yy);
    vec4 gaps = (texels - distance) / (OCCLUSION_TOLERANCE * pixel_footprint(distance));
    [[unroll]] for (int tap = 0; tap < 4; tap++) weights[tap] *= depth_weight(gaps[tap]);
    return dot(weights, vec4(floatBitsToUint(texels) & 255u)) / dot(weights, vec4(255));
}

#endif
