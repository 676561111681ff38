// The two reflectance models, each split into sums over lights and the material that weights them.
#ifndef TILELIGHT_BRDF
#define TILELIGHT_BRDF
#include "frame.glsl"

const float DIELECTRIC_F0 = 0.04;
// The one specular power that prepass-thin's lights use.
const float THIN_POWER = 32.0;

// Vectors are in view space.
struct Surface {
    vec3 position;
    vec3 normal;
    vec3 to_eye;
    vec3 color;
    float metallic;
    float roughness;
};

bool is_unlit(Surface surface) { return surface.roughness < 0.5 * MIN_ROUGHNESS; }

// Light without surface colour.
struct Sums {
    vec3 diffuse;
    // To be multiplied by the specular colour.
    vec3 specular;
    // For GGX, the white part that Fresnel's term adds. For Blinn-Phong, x holds the specular sum of colour lengths.
    vec3 extra;
};

const Sums NO_LIGHT = Sums(vec3(0), vec3(0), vec3(0));

float alpha_squared(float roughness) {
    float alpha = max(roughness, MIN_ROUGHNESS) * max(roughness, MIN_ROUGHNESS);
    return alpha * alpha;
}

float specular_power(float roughness) { return max(2.0 / alpha_squared(roughness) - 2.0, 1.0); }

float schlick_weight(float cosine) {
    float rest = 1.0 - cosine, squared = rest * rest;
    return squared * squared * rest;
}

vec3 specular_color(Surface surface) { return mix(vec3(DIELECTRIC_F0), surface.color, surface.metallic); }
float facing(Surface surface) { return clamp(dot(surface.normal, surface.to_eye), 1e-4, 1.0); }

// What does not change from light to light.
struct Lobe {
    float n_dot_v;
    float clamped_n_dot_v;
    // Alpha squared, or the specular power.
    float shape;
    float view_shadowing;
};

float smith(float cosine, float alpha2) { return sqrt(cosine * cosine * (1.0 - alpha2) + alpha2); }

Lobe lobe_of(Surface surface) {
    float alpha2 = alpha_squared(surface.roughness);
    float power = LAYOUT == LAYOUT_THIN ? THIN_POWER : specular_power(surface.roughness);
    float n_dot_v = facing(surface);
    return Lobe(dot(surface.normal, surface.to_eye), n_dot_v, BRDF == BRDF_GGX ? alpha2 : power, smith(n_dot_v, alpha2));
}

// Adds a light that gives the surface the irradiance `intensity` times `share`. The half vector is never formed:
// its products follow from |l + v|^2 = 2 + 2 l.v.
void add_lobe(inout Sums sums, Lobe lobe, float n_dot_l, float l_dot_v, vec3 intensity, float share) {
    float length2 = max(2.0 + 2.0 * l_dot_v, 1e-6);
    float along = n_dot_l + lobe.n_dot_v;
    if (BRDF == BRDF_GGX) {
        float alpha2 = lobe.shape;
        float spread = max(along * along * (alpha2 - 1.0) + length2, alpha2 * length2);
        float shadowing = n_dot_l * lobe.view_shadowing + lobe.clamped_n_dot_v * smith(n_dot_l, alpha2);
        float specular = (0.5 / PI * alpha2) * length2 * length2 / (spread * spread * shadowing);
        float reflected = share * schlick_weight(0.5 * sqrt(length2)), entered = share - reflected;
        sums.diffuse += intensity * entered;
        sums.specular += intensity * (entered * specular);
        sums.extra += intensity * (reflected * specular);
    } else {
        float specular = share * pow(clamp(along * inversesqrt(length2), 1e-6, 1.0), lobe.shape);
        sums.diffuse += intensity * share;
        sums.specular += intensity * specular;
        if (SUMS == SUMS_LENGTH) sums.extra.x += length(intensity) * specular;
    }
}

vec3 apply_material(Surface surface, Sums sums) {
    vec3 diffuse = surface.color * ((1.0 - surface.metallic) / PI) * sums.diffuse, specular;
    if (BRDF == BRDF_GGX) {
        diffuse *= 1.0 - DIELECTRIC_F0;
        specular = specular_color(surface) * sums.specular + sums.extra;
    } else {
        vec3 fresnel = mix(specular_color(surface), vec3(1), schlick_weight(facing(surface)));
        specular = fresnel * ((specular_power(surface.roughness) + 8.0) / (8.0 * PI)) * sums.specular;
    }
    if (SHOW == SHOW_DIFFUSE) return SUMS == SUMS_NONE ? diffuse : sums.diffuse;
    if (SHOW == SHOW_SPECULAR) return SUMS == SUMS_NONE ? specular : sums.specular;
    return is_unlit(surface) ? vec3(0) : diffuse + specular;
}

#endif
