#version 450
// Depth alone, for the surfaces that need a shader to know it.
#pragma variants SURFACE 0 1 2
#include "material.glsl"

void main() { read_fragment(); }
