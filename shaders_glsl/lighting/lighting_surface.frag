#version 450
// Lights one of the distinct surfaces of a multisampled pixel, and writes to that surface's samples. The draw is
// repeated once for each sample, and the nth repeat takes the nth surface.
#define RATE RATE_PIXEL
#include "light_gbuffer.glsl"
#include "surfaces.glsl"

void main() {
    int remaining = covered_samples(), taken = 0;
    Patch found;
    do found = take_surface(remaining); while (taken++ < push.repeat && remaining != 0);
    if (taken <= push.repeat) found.mask = 0;
    gl_SampleMask[0] = found.mask;
    // Some drivers run on after a discard, so the lights are behind a branch as well.
    if (found.mask != 0 && found.depth > 0.0) write_light(surface_of(found), found.uv);
    else discard;
}
