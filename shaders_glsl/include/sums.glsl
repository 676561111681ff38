// Packs the diffuse and specular sums of the pre-pass techniques into one or two attachments.
#ifndef TILELIGHT_SUMS
#define TILELIGHT_SUMS
#include "brdf.glsl"

vec4 pack_first_sum(Sums sums) {
    if (SUMS == SUMS_SPECULAR) return vec4(sums.specular, 0);
    if (SUMS == SUMS_LENGTH) return vec4(sums.diffuse, sums.specular_length);
    return vec4(sums.diffuse, SUMS == SUMS_MONO || SUMS == SUMS_LUMINANCE ? luminance(sums.specular) : 0.0);
}

Sums unpack_sums(vec4 first, vec3 second, float roughness) {
    vec3 diffuse = first.rgb;
    vec3 specular = SUMS == SUMS_MONO ? vec3(first.a)
                  : SUMS == SUMS_LUMINANCE ? diffuse * (first.a / max(luminance(diffuse), 1e-12))
                  : SUMS == SUMS_LENGTH ? diffuse * (first.a / max(length(diffuse), 1e-12)) : second;
    if (LAYOUT == LAYOUT_THIN) {
        // Under one light the ratio of the sums is n.h to the fixed power, so raising it is exact for one light.
        vec3 ratio = clamp(specular / max(diffuse, 1e-12), 1e-12, 1.0);
        specular = diffuse * pow(ratio, vec3(specular_power(roughness) / THIN_POWER));
    }
    return Sums(diffuse, specular, 0.0, vec3(0));
}

#endif
