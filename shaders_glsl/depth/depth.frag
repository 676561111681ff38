#version 450
// Depth alone, for the surfaces that need a shader to know it.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#include "material.glsl"

void main() { read_fragment(); }
