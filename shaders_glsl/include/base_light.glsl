// Emission and ambient light: the part of a fragment's radiance that does not depend on the punctual lights.
#ifndef TILELIGHT_BASE_LIGHT
#define TILELIGHT_BASE_LIGHT
#include "ambient.glsl"
#include "material.glsl"

vec3 base_light(Fragment fragment) {
    if (SHOW == SHOW_DIFFUSE || SHOW == SHOW_SPECULAR) return vec3(0);
    vec3 ambient = ambient_light(fragment.surface, fragment.material.fresnel, v_indices.z, fragment.occlusion);
    return fragment.emission + (is_unlit(fragment.surface) ? vec3(0) : ambient);
}

#endif
