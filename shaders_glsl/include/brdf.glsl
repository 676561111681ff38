// The two reflectance models. add_lobe() adds one light to some sums, and apply_material() turns them into radiance.
// Blinn-Phong's sums hold no surface colour, so the pre-pass techniques can store them in between.
//
// GGX is glTF's model, (1 - F) color / pi + D V F. Blinn-Phong is (color + F (m + 8) / 8 (n.h)^m) / pi.
// n is the normal, l and v point to the light and the eye, and h is the unit vector half way between l and v.
#ifndef TILELIGHT_BRDF
#define TILELIGHT_BRDF
#include "frame.glsl"

const float DIELECTRIC_F0 = 0.04;
// prepass-thin stores no roughness, so its lights all use this specular power.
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

// The share of a dielectric's diffuse light that passes through the surface instead. It is not in Surface, whose
// members hosts' shaders depend on. Only draws of glass set it, so in the others it is a constant.
float transmitted_share = 0.0;

bool is_unlit(Surface surface) { return surface.roughness < 0.5 * MIN_ROUGHNESS; }

// Sums over the lights that reach a surface.
struct Sums {
    // Blinn-Phong's two terms, before the surface's colour is applied.
    vec3 diffuse;
    vec3 specular;
    // The specular term again, with the length of each light's colour in place of that colour.
    float specular_length;
    // GGX applies the colour to each light in turn, which keeps fewer registers alive than three sums would.
    vec3 radiance;
};

const Sums NO_LIGHT = Sums(vec3(0), vec3(0), 0.0, vec3(0));

float alpha_squared(float roughness) {
    float alpha = max(roughness, MIN_ROUGHNESS) * max(roughness, MIN_ROUGHNESS);
    return alpha * alpha;
}

// The Blinn-Phong power whose lobe is as wide as that of GGX (Walter et al. 2007).
float specular_power(float roughness) { return max(2.0 / alpha_squared(roughness) - 2.0, 1.0); }

// F = f0 + (1 - f0) schlick_weight(v.h). Schlick 1994, "An Inexpensive BRDF Model for Physically-Based Rendering".
float schlick_weight(float cosine) {
    float rest = 1.0 - cosine, squared = rest * rest;
    return squared * squared * rest;
}

vec3 diffuse_color(Surface surface) { return surface.color * ((1.0 - surface.metallic) * (1.0 - transmitted_share) / PI); }
vec3 specular_color(Surface surface) { return mix(vec3(DIELECTRIC_F0), surface.color, surface.metallic); }

// n.v, kept above 0 because a shading normal can point away from the eye.
float facing(Surface surface) { return clamp(dot(surface.normal, surface.to_eye), 1e-4, 1.0); }

// The terms that are the same for every light.
struct Lobe {
    float n_dot_v;
    float clamped_n_dot_v;
    // Alpha squared for GGX, or the specular power for Blinn-Phong.
    float shape;
    float view_masking;
    vec3 diffuse_color;
    vec3 f0;
};

// The root in Smith's masking function for GGX, for a direction at this cosine from the normal.
float smith_root(float cosine, float alpha2) { return sqrt(cosine * cosine * (1.0 - alpha2) + alpha2); }

Lobe lobe_of(Surface surface) {
    float alpha2 = alpha_squared(surface.roughness);
    float power = LAYOUT == LAYOUT_THIN ? THIN_POWER : specular_power(surface.roughness);
    float n_dot_v = facing(surface);
    return Lobe(dot(surface.normal, surface.to_eye), n_dot_v, BRDF == BRDF_GGX ? alpha2 : power, smith_root(n_dot_v, alpha2),
                diffuse_color(surface) * (1.0 - DIELECTRIC_F0), specular_color(surface));
}

// D and V are returned as fractions, so that their product costs one division.
struct Fraction {
    float numerator;
    float denominator;
};

// The distribution of normals, D = alpha2 / (pi ((n.h)^2 (alpha2 - 1) + 1)^2), for a half vector that is not normalized.
// Walter et al. 2007, "Microfacet Models for Refraction through Rough Surfaces".
Fraction D_ggx(float alpha2, float n_dot_half, float half_length2) {
    float root = max(n_dot_half * n_dot_half * (alpha2 - 1.0) + half_length2, alpha2 * half_length2);
    return Fraction(1.0 / PI * alpha2 * half_length2 * half_length2, root * root);
}

// The visibility, V = G / (4 n.l n.v), with height-correlated masking and shadowing.
// Heitz 2014, "Understanding the Masking-Shadowing Function in Microfacet-Based BRDFs".
Fraction V_smith_correlated(Lobe lobe, float n_dot_l) {
    return Fraction(0.5, n_dot_l * lobe.view_masking + lobe.clamped_n_dot_v * smith_root(n_dot_l, lobe.shape));
}

// Adds a light that gives the surface the irradiance `intensity` times `attenuation`. The half vector l + v is never
// formed: its squared length is 2 + 2 l.v, its product with n is n.l + n.v, and v.h is half of its length.
void add_lobe(inout Sums sums, Lobe lobe, float n_dot_l, float l_dot_v, vec3 intensity, float attenuation) {
    float half_length2 = max(2.0 + 2.0 * l_dot_v, 1e-6);
    float n_dot_half = n_dot_l + lobe.n_dot_v;
    if (BRDF == BRDF_GGX) {
        Fraction D = D_ggx(lobe.shape, n_dot_half, half_length2), V = V_smith_correlated(lobe, n_dot_l);
        float DV = D.numerator * V.numerator / (D.denominator * V.denominator);
        // With the Schlick weight w, F = f0 (1 - w) + w, and the diffuse term's 1 - F = (1 - f0) (1 - w).
        float grazing_part = attenuation * schlick_weight(0.5 * sqrt(half_length2));
        float tinted_part = attenuation - grazing_part;
        vec3 diffuse = lobe.diffuse_color * tinted_part, specular = lobe.f0 * (tinted_part * DV) + grazing_part * DV;
        sums.radiance += intensity * (SHOW == SHOW_DIFFUSE ? diffuse : SHOW == SHOW_SPECULAR ? specular : diffuse + specular);
    } else {
        // Blinn 1977, "Models of Light Reflection for Computer Synthesized Pictures".
        float n_dot_h = clamp(n_dot_half * inversesqrt(half_length2), 1e-6, 1.0);
        float specular = attenuation * pow(n_dot_h, lobe.shape);
        sums.diffuse += intensity * attenuation;
        sums.specular += intensity * specular;
        if (SUMS == SUMS_LENGTH) sums.specular_length += length(intensity) * specular;
    }
}

vec3 apply_material(Surface surface, Sums sums) {
    if (BRDF == BRDF_GGX) return is_unlit(surface) && SHOW != SHOW_DIFFUSE && SHOW != SHOW_SPECULAR ? vec3(0) : sums.radiance;
    // F is taken at n.v, since the sums no longer know each light's half vector.
    vec3 F = mix(specular_color(surface), vec3(1), schlick_weight(facing(surface)));
    vec3 diffuse = diffuse_color(surface) * sums.diffuse;
    vec3 specular = F * ((specular_power(surface.roughness) + 8.0) / (8.0 * PI)) * sums.specular;
    if (SHOW == SHOW_DIFFUSE) return SUMS == SUMS_NONE ? diffuse : sums.diffuse;
    if (SHOW == SHOW_SPECULAR) return SUMS == SUMS_NONE ? specular : sums.specular;
    return is_unlit(surface) ? vec3(0) : diffuse + specular;
}

#endif
