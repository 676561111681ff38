#version 450
// The guides of the background. It is infinitely far, so only the camera's turning moves it.
#pragma variants OUTPUTS 1 2
#include "guides.glsl"

void main() {
    vec3 position = position_at(gl_FragCoord.xy * push.pixel_size, 1.0);
    write_guides(position, mat3(view.previous_view_from_view) * position, 1.0);
}
