// Marks the texels that a shader reads, in the untimed frame that counts traffic.
//
// A shader that defines TOUCHING as 1 marks them; in any other, the macros below leave no code. push.touches points
// into touch_words at the draw's table, which has an entry for each TOUCH_ image. The entry says how the image is
// sampled, and where its masks are: one bit a texel, row after row and level after level.
#ifndef TILELIGHT_TOUCHES
#define TILELIGHT_TOUCHES
#include "frame.glsl"

#ifndef TOUCHING
#define TOUCHING 0
#endif

#if COUNTING || TOUCHING
layout(set = SET_FRAME, binding = BINDING_COUNTERS) buffer CounterBlock {
    Counters counters;
    uint touch_words[];
};
#endif

#if TOUCHING
// A filter's weights have eight bits on most GPUs, so a texel or a level with less than this is not fetched.
const float LEAST_WEIGHT = 1.0 / 256.0;

TouchEntry touch_entry(int image) {
    int at = push.touches + image * TOUCH_ENTRY_WORDS;
    return TouchEntry(ivec2(touch_words[at], touch_words[at + 1]), ivec2(touch_words[at + 2], touch_words[at + 3]),
                      ivec2(touch_words[at + 4], touch_words[at + 5]), int(touch_words[at + 6]), int(touch_words[at + 7]),
                      int(touch_words[at + 8]), int(touch_words[at + 9]), ivec2(0));
}

int wrapped(float texel, int size, int mode) {
    float period = float(mode == WRAP_MIRROR ? 2 * size : size), place = mode == WRAP_CLAMP ? texel : mod(texel, period);
    return clamp(int(mode == WRAP_MIRROR ? min(place, period - 1.0 - place) : place), 0, size - 1);
}

void mark(int first_word, int x) {
    uint bit = 1u << (x & 31);
    if ((touch_words[first_word + x / 32] & bit) == 0u) atomicOr(touch_words[first_word + x / 32], bit);
}

// A texel buffer is marked as an image of one row.
void touch_element(int buffer_entry, int index) {
    if (push.touches == 0) return;
    TouchEntry entry = touch_entry(buffer_entry);
    if (entry.levels > 0) mark(entry.first_word, clamp(index, 0, entry.size.x - 1));
}

void touch_level(TouchEntry entry, int level, vec2 uv, bool is_linear) {
    ivec2 size = entry.size;
    for (int above = 0; above < level; above++) {
        entry.first_word += (size.x + 31) / 32 * size.y;
        size = max(size >> 1, 1);
    }
    vec2 place = is_linear ? uv * vec2(size) - 0.5 : floor(uv * vec2(size));
    for (int tap = 0; tap < 4; tap++) {
        vec2 corner = vec2(tap & 1, tap >> 1), weights = mix(1.0 - fract(place), fract(place), corner);
        if (min(weights.x, weights.y) < LEAST_WEIGHT) continue;
        vec2 texel = floor(place) + corner;
        int x = wrapped(texel.x, size.x, entry.wrap.x), y = wrapped(texel.y, size.y, entry.wrap.y);
        mark(entry.first_word + (size.x + 31) / 32 * y, x);
    }
}

// Chooses levels as the Vulkan specification does in "Image Level(s) Selection".
void touch_levels(TouchEntry entry, vec2 uv, float lod) {
    bool is_linear = (lod > 0.0 ? entry.filters.y : entry.filters.x) == FILTER_LINEAR;
    float level = entry.mipmaps == FILTER_NONE ? 0.0 : clamp(lod, 0.0, float(entry.levels - 1));
    if (entry.mipmaps == FILTER_NEAREST) level = ceil(level + 0.5) - 1.0;
    for (int coarser = 0; coarser < 2; coarser++) {
        float weight = coarser == 0 ? 1.0 - fract(level) : fract(level);
        if (weight >= LEAST_WEIGHT) touch_level(entry, int(level) + coarser, uv, is_linear);
    }
}

void touch_at_lod(int image, vec2 uv, float lod) {
    if (push.touches == 0) return;
    TouchEntry entry = touch_entry(image);
    if (entry.levels > 0) touch_levels(entry, uv, lod);
}

// Finds the level of detail and the anisotropic taps as the specification does in "Scale Factor Operation".
void touch_with_gradients(int image, vec2 uv, vec2 across, vec2 down) {
    TouchEntry entry = touch_entry(image);
    if (entry.levels == 0) return;
    vec2 lengths = vec2(length(across * vec2(entry.size)), length(down * vec2(entry.size)));
    float major = max(max(lengths.x, lengths.y), 1e-20), minor = max(min(lengths.x, lengths.y), 1e-20);
    float ratio = min(major / minor, float(entry.anisotropy)), taps = ceil(ratio - LEAST_WEIGHT);
    vec2 axis = lengths.x > lengths.y ? across : down;
    for (float tap = 1.0; tap <= taps; tap++) touch_levels(entry, uv + axis * (tap / (taps + 1.0) - 0.5), log2(major / ratio));
}

#define TOUCH_ELEMENT(buffer_entry, index) touch_element(buffer_entry, index)
#define TOUCH_LOD(image, uv, lod) touch_at_lod(image, uv, lod)
#define TOUCHED(image, uv, texel) (touch_with_gradients(image, uv, dFdx(uv), dFdy(uv)), texel)
#else
#define TOUCH_ELEMENT(buffer_entry, index)
#define TOUCH_LOD(image, uv, lod)
#define TOUCHED(image, uv, texel) texel
#endif

#endif
