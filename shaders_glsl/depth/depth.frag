#version 450
// Writes only depth. Cut-outs and distance fields need this shader for that; opaque meshes are drawn without one.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#include "material.glsl"

void main() { read_fragment(); }
