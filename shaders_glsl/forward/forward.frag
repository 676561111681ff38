#version 450
// Reads a material and lights it in one go.
#pragma variants SURFACE SURFACE_OPAQUE SURFACE_CUTOUT SURFACE_FIELD
#pragma variants COUNTING false true
#include "base_light.glsl"
#include "encoding.glsl"
#include "glass.glsl"
#include "lights.glsl"

#if COUNTING && SURFACE == SURFACE_OPAQUE
layout(early_fragment_tests) in;
#endif

layout(location = 0) out vec4 out_color;

void main() {
    Fragment fragment = read_fragment();
    if (GLASS == GLASS_TRANSMITTANCE) {
        out_color = vec4(transmittance(fragment), 1);
        return;
    }
    Surface surface = fragment.surface;
    // This comes first, so that most of the fragment need not stay in registers during the light loop.
    vec3 light = ADDS_BASE ? base_light(fragment) : vec3(0);
    light += apply_material(surface, sum_lights(surface, project_to_uv(surface.position), push.light));
    // The first draw of glass has already dimmed what is behind it.
    float opacity = GLASS == GLASS_LIGHT ? 0.0 : fragment.alpha;
    out_color = BLENDED ? encode_premultiplied(light * fragment.alpha, opacity) : encode_color(light);
}
