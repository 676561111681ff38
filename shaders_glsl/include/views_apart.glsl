// For a driver that mixes up the views of one draw: each draw is made twice, and skips the other view each time.
#ifndef TILELIGHT_VIEWS_APART
#define TILELIGHT_VIEWS_APART
#include "frame.glsl"

layout(constant_id = 170) const bool DRAWS_VIEWS_APART = false;

// A vertex shader calls this last.
void clip_skipped_view() {
    if (DRAWS_VIEWS_APART && view.is_skipped != 0) gl_Position = vec4(8, 8, 8, 1);
}

#endif
