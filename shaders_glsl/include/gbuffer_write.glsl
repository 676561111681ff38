// The outputs of the G-buffer's subpass. Hooks may include this file.
// GBUFFER_TARGETS is the number of colour attachments less one: 2 by default, 3 for fat and the wide palette.
// A hook may define HOOK_VARIANT in its place, and must under dynamic rendering.
#ifndef TILELIGHT_GBUFFER_WRITE
#define TILELIGHT_GBUFFER_WRITE
#include "encoding.glsl"
#include "gbuffer.glsl"

#ifdef HOOK_VARIANT
#define COPIES_DEPTH (HOOK_VARIANT == VARIANT_GBUFFER_AND_DEPTH || HOOK_VARIANT == VARIANT_WIDE_GBUFFER_AND_DEPTH)
#if !defined(GBUFFER_TARGETS) && (HOOK_VARIANT == VARIANT_WIDE_GBUFFER || HOOK_VARIANT == VARIANT_WIDE_GBUFFER_AND_DEPTH)
#define GBUFFER_TARGETS 3
#endif
#else
#define COPIES_DEPTH 0
#endif
#ifndef GBUFFER_TARGETS
#define GBUFFER_TARGETS 2
#endif

layout(location = 0) out vec4 out_light;
layout(location = 1) out vec4 out_normal;
layout(location = 2) out mediump vec4 out_color;
#if GBUFFER_TARGETS > 2
layout(location = 3) out mediump vec4 out_extra;
#endif
#if COPIES_DEPTH
layout(location = GBUFFER_TARGETS + 1) out float out_depth_copy;
#endif

void write_texels(Texels texels, vec4 light) {
    out_light = light;
    out_normal = texels.normal;
    out_color = texels.color;
#if GBUFFER_TARGETS > 2
    out_extra = texels.extra;
#endif
#if COPIES_DEPTH
    out_depth_copy = gl_FragCoord.z;
#endif
}

// `emission` is radiance times frame.exposure.
void write_gbuffer(Surface surface, vec3 emission, int object, int material) {
    write_texels(pack_surface(surface, object, material), encode_color(emission));
#if COPIES_DEPTH
    // This also holds for a shader that moves its fragment with gl_FragDepth.
    out_depth_copy = ndc_of(surface.position).z;
#endif
}

#endif
