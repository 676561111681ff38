// Discards a fragment, or some of its samples, by its alpha and the method that CUTOUT names.
#ifndef TILELIGHT_CUTOUT
#define TILELIGHT_CUTOUT
#include "frame.glsl"

void cut_out(float alpha, float cutoff) {
    int covered = alpha >= cutoff ? SAMPLES : 0;
    if (CUTOUT == CUTOUT_DITHER) {
        covered = alpha * 16.0 > float(bayer_rank(ivec2(gl_FragCoord.xy))) + 0.5 ? SAMPLES : 0;
    } else if (CUTOUT == CUTOUT_COVERAGE) {
        // The ramp is one pixel wide around the cutoff, so that the outline stays where the author put it.
        covered = int(clamp((alpha - cutoff) / max(fwidth(alpha), 1e-4) + 0.5, 0.0, 1.0) * float(SAMPLES) + 0.5);
    }
    if (covered == 0) discard;
    // A sample mask, unlike alpha to coverage, also works in passes with no colour attachment.
    gl_SampleMask[0] = (1 << covered) - 1;
}

#endif
