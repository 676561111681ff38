// Thin glass: glTF's KHR_materials_transmission without refraction or blur, so that it needs no copy of the picture.
//
// Glass is drawn twice. The first draw multiplies what is behind it by its transmittance, and the second adds the light
// that it reflects. One draw would need a blend factor for each channel, and dual-source blending is optional.
#ifndef TILELIGHT_GLASS
#define TILELIGHT_GLASS
#include "ambient.glsl"
#include "material.glsl"

// Beer and Lambert's law, for a ray that crosses the whole thickness of the object at right angles.
vec3 volume_transmittance() {
    Placement placement = drawn_placement();
    vec3 row_lengths = vec3(length(placement.rows[0].xyz), length(placement.rows[1].xyz), length(placement.rows[2].xyz));
    float thickness = length(row_lengths) / sqrt(3.0);
    if (USES(TEXTURE_THICKNESS)) thickness *= READ_TEXTURE(TEXTURE_THICKNESS).g;
    return exp(-load_extras(int(drawn_material().index)).absorption * thickness);
}

// The share of the light from behind the fragment that reaches the eye.
vec3 transmittance(Fragment fragment) {
    Surface surface = fragment.surface;
    // A rough surface reflects less at grazing angles (Lagarde 2011, "Adopting a Physically Based Shading Model").
    float reflected = mix(DIELECTRIC_F0, max(1.0 - surface.roughness, DIELECTRIC_F0), schlick_weight(facing(surface)));
    if (fragment.material.fresnel.x >= 0.0) reflected = bezier(fragment.material.fresnel, 1.0 - facing(surface));
    float transmitted = transmitted_share * (1.0 - surface.metallic) * max(1.0 - reflected, 0.0);
    return mix(vec3(1), transmitted * surface.color * volume_transmittance(), fragment.alpha);
}

#endif
