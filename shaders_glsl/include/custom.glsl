// Include this in the fragment shader of a custom pass, and define
//
//     vec4 shade(Surface surface);
//
// It is called for the pixels of the pass's material or object. Return radiance times frame.exposure to add or lay
// over, or a factor to multiply by. For multisampled frames compile it again with RATE defined as RATE_SAMPLE.
#ifndef TILELIGHT_CUSTOM
#define TILELIGHT_CUSTOM
#include "encoding.glsl"
#include "environment.glsl"
#include "gbuffer_read.glsl"

layout(location = 0) out vec4 out_color;

vec4 parameter(int index) { return push.data[index]; }
vec3 world_position(Surface surface) { return world_direction(surface.position) + view.eye_low + view.eye_high; }

vec4 shade(Surface surface);

void main() {
    Texels texels = load_texels(THIS_SAMPLE);
    bool by_object = push.data[4].y > 0.0;
    if ((by_object ? object_of(texels) : material_of(texels)) != int(push.data[4].x)) discard;
    vec4 color = shade(read_surface());
    // No encoding applies to a factor.
    out_color = WRITES_FACTOR ? color : encode_premultiplied(color.rgb, color.a);
}

#endif
