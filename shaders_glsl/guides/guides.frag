#version 450
// Writes a mesh's velocity and glow strength.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#pragma variants OUTPUTS 1 2
// Only this shader asks where a distance field was a frame ago, since that may read a storage buffer.
#define FOLLOWS_MOTION
#include "guides.glsl"
#include "material.glsl"

void main() {
    Fragment fragment = read_fragment();
    write_guides(fragment.surface.position, fragment.previous_position, load_extras(int(fragment.material.index)).glow);
}
