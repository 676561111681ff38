#version 450
// Fills the G-buffer, and seeds the light buffer with emission and ambient light.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#pragma variants GBUFFER_TARGETS 2 3
#include "base_light.glsl"
#include "gbuffer_write.glsl"
#include "lights.glsl"

void main() {
    Fragment fragment = read_fragment();
    vec3 light = base_light(fragment);
    if (SEEDS_SUNS) {
        Sums sums = NO_LIGHT;
        add_groups(sums, fragment.surface, lobe_of(fragment.surface), GROUP_SUNS, GROUP_UNBOUNDED);
        light += apply_material(fragment.surface, sums);
    }
    write_gbuffer(fragment.surface, light, v_indices.x, int(fragment.material.index));
}
