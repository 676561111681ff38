#version 450
// Marks the texels that a pass's meshes read, and draws nothing. It runs after the pass's own draws and tests against
// the depth that they left, so hidden surfaces mark nothing. SHADES is for passes that light what they draw.
#pragma variants SHADES false true
#define SURFACE SURFACE_OPAQUE
#define TOUCHING 1
#include "base_light.glsl"
#include "glass.glsl"
#include "lights.glsl"

layout(early_fragment_tests) in;

void main() {
    Fragment fragment = read_fragment();
    if (GLASS == GLASS_LIGHT) transmittance(fragment);
#if SHADES
    Surface surface = fragment.surface;
    if (ADDS_BASE) base_light(fragment);
    // Only what the lights read matters here: their lists and their shadow maps.
    sum_lights(surface, project_to_uv(surface.position), push.light);
    Sums sums = NO_LIGHT;
    if (SHADOWS && SEEDS_SUNS) add_groups(sums, surface, lobe_of(surface), GROUP_SUNS, GROUP_UNBOUNDED);
#endif
}
