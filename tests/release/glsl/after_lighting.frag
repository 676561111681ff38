#version 450
// Shows what the G-buffer holds: green, a tenth of the distance, and half of the normal's z.
#include "encoding.glsl"
#include "gbuffer_read.glsl"

layout(location = 0) out vec4 out_color;

void main() {
    Surface surface = read_surface();
    out_color = encode_premultiplied(vec3(surface.color.g, -0.1 * surface.position.z, 0.5 * surface.normal.z), 1.0);
}
