#version 450
// The guides of a mesh.
#pragma variants SURFACE 0 1 2
#pragma variants OUTPUTS 1 2
#include "guides.glsl"
#include "material.glsl"

void main() {
    Fragment fragment = read_fragment();
    write_guides(fragment.surface.position, fragment.previous_position, fragment.material.glow);
}
