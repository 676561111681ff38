// Input attachments that may be multisampled, as RATE says.
#ifndef TILELIGHT_INPUTS
#define TILELIGHT_INPUTS
#include "layout.glsl"

#ifndef INPUTS_ARE_TEXTURES
#define INPUTS_ARE_TEXTURES 0
#endif
#ifndef RATE
#define RATE RATE_SINGLE
#endif

#if RATE == RATE_SINGLE
#define INPUT(index) layout(input_attachment_index = index, set = SET_PASS, binding = index) uniform subpassInput
#define LOAD(attachment, sample_index) subpassLoad(attachment)
#elif INPUTS_ARE_TEXTURES
// Dynamic rendering cannot attach multisampled inputs to a single-sampled pass, so they are fetched from memory.
#define INPUT(index) layout(set = SET_PASS, binding = index) uniform sampler2DMS
#define LOAD(attachment, sample_index) texelFetch(attachment, ivec2(gl_FragCoord.xy), sample_index)
#else
#define INPUT(index) layout(input_attachment_index = index, set = SET_PASS, binding = index) uniform subpassInputMS
#define LOAD(attachment, sample_index) subpassLoad(attachment, sample_index)
#endif

// Any mention of gl_SampleID makes the whole shader run for each sample.
#if RATE == RATE_SAMPLE
#define THIS_SAMPLE gl_SampleID
#else
#define THIS_SAMPLE 0
#endif

#endif
