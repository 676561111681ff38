#version 450
// Lights one sample of the G-buffer: the only one, or each in turn under MSAA.
#pragma variants RATE RATE_SINGLE RATE_SAMPLE
#include "light_gbuffer.glsl"

void main() { write_light(read_surface(), this_uv()); }
