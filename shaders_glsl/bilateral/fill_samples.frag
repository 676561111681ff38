#version 450
// Gives all samples of each pixel the colour of a picture that has one sample a pixel.
#include "frame.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D picture;

layout(location = 0) out vec4 out_color;

void main() { out_color = texelFetch(picture, ivec2(gl_FragCoord.xy), 0); }
