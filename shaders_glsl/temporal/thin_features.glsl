// Locks that keep the history of features thinner than a pixel, as in AMD's FidelityFX Super Resolution 2.
//
// The jitter hits a wire or a small highlight only in some frames. In the others nothing in the frame vouches for the
// history, and clamping would erase the feature. So a pixel that sees such a feature locks its history for one period
// of the jitter. The lock breaks early if the background that the feature was seen against is gone.

struct Lock {
    // 0 if there is no lock.
    float frames_left;
    // The background's `shade_of`.
    float background;
};

const Lock NO_LOCK = Lock(0.0, 0.0);
const float SHADES = 128.0, SHADE_TOLERANCE = 3.0;

// A colour's brightness in seven bits.
float shade_of(vec3 color) { return round((SHADES - 1.0) * sqrt(luminance(color) / (1.0 + luminance(color)))); }

// A lock is stored as a negative whole number of eleven bits, which a half float holds exactly.
float pack_lock(Lock lock) { return -(SHADES * lock.frames_left + lock.background); }
Lock unpack_lock(float stored) { return stored < 0.0 ? Lock(floor(-stored / SHADES), mod(-stored, SHADES)) : NO_LOCK; }

// Whether the lock's background is among the shades from `darkest` to `brightest`.
bool still_holds(Lock lock, vec3 darkest, vec3 brightest) {
    return lock.frames_left > 0.0 && lock.background >= shade_of(darkest) - SHADE_TOLERANCE
        && lock.background <= shade_of(brightest) + SHADE_TOLERANCE;
}

// A new lock if the pixel, whose colour is `own`, shows a line or a dot on an even background. Any thicker shape, even
// at a right-angled corner, also covers two neighbours that touch each other. `contrast` is the largest difference
// between the pixel and a neighbour.
Lock find_thin_feature(sampler2D picture, ivec2 pixel, vec3 own, float contrast) {
    bool is_thick = false, was_alike = false;
    vec3 darkest = vec3(HALF_MAX), brightest = vec3(0);
    // The walk goes round the eight neighbours and back to the first. It fetches them again, and is not unrolled,
    // because nine colours do not fit a Mali thread's registers.
    ivec2 offset = ivec2(1, 0);
    [[dont_unroll]] for (int i = 0; i < 9; i++) {
        vec3 color = fetch_mixable(picture, pixel + offset);
        bool is_alike = peak(abs(color - own)) < 0.5 * contrast;
        is_thick = is_thick || is_alike && was_alike;
        was_alike = is_alike;
        if (!is_alike) {
            darkest = min(darkest, color);
            brightest = max(brightest, color);
        }
        offset = sign(ivec2(offset.x - offset.y, offset.x + offset.y));
    }
    bool stands_out = contrast > 0.2 * peak(max(own, brightest)) + 0.002;
    bool is_thin = stands_out && !is_thick && peak(brightest - darkest) <= 0.5 * contrast;
    return is_thin ? Lock(float(JITTER_PERIOD - 1), shade_of(darkest)) : NO_LOCK;
}
