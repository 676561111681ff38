#version 450
// Writes a mesh's velocity and glow strength.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#pragma variants OUTPUTS 1 2
#include "guides.glsl"
#include "material.glsl"

void main() {
    Fragment fragment = read_fragment();
    write_guides(fragment.surface.position, fragment.previous_position, load_extras(int(fragment.material.index)).glow);
}
