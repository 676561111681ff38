#version 450
// Softens the edges of a picture with one sample a pixel.
#pragma variants COMPARES_NORMALS false true
#pragma variants COMPARES_OBJECTS false true
#include "display.glsl"
#include "gbuffer.glsl"
#include "likeness.glsl"

// The taps lie on a disc that turns from pixel to pixel, and not on a grid.
layout(constant_id = 100) const bool USES_NOISY_DISC = false;

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D lit;
layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;
layout(set = SET_PASS, binding = SLOT_NORMAL) uniform sampler2D normals;
layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D objects;

layout(location = 0) out vec4 out_color;

// No two of these are closer than 0.55.
const vec2 POISSON_DISC[9] = {
    vec2(0.0, 0.0), vec2(0.66, 0.05), vec2(0.68, 0.70), vec2(0.04, 0.64), vec2(-0.62, 0.74),
    vec2(-0.65, 0.08), vec2(-0.76, -0.61), vec2(-0.09, -0.67), vec2(0.63, -0.72),
};
const float DISC_RADIUS = 1.4;

bool shows_another_surface(ivec2 pixel, ivec2 other) {
    bool unlike = false;
#if COMPARES_NORMALS
    unlike = !same_normal(unpack_normal(fetch_clamped(normals, pixel)), unpack_normal(fetch_clamped(normals, other)));
#endif
#if COMPARES_OBJECTS
    unlike = unlike || fetch_clamped(objects, pixel).a != fetch_clamped(objects, other).a;
#endif
    return unlike;
}

// Across a plane each depth is the mean of its two neighbours', whatever the slope.
bool is_edge_along(ivec2 pixel, ivec2 axis) {
    axis *= ivec2(greaterThan(pixel, ivec2(0))) * ivec2(lessThan(pixel + 1, textureSize(depths, 0)));
    float between = 0.5 * (fetch_clamped(depths, pixel - axis).r + fetch_clamped(depths, pixel + axis).r);
    return depth_gap(fetch_clamped(depths, pixel).r, between) > 0.5 || shows_another_surface(pixel, pixel - axis) || shows_another_surface(pixel, pixel + axis);
}

// The shape of the detail around a pixel.
struct Detail {
    // The unit direction in which colour changes most.
    vec2 across;
    // From 0 for an edge or a line, to 1 for a dot, which changes as much in every direction.
    float roundness;
};

Detail find_detail(ivec2 pixel) {
    vec3 colors[9];
    [[unroll]] for (int tap = 0; tap < 9; tap++) colors[tap] = fetch_mixable(lit, pixel + ivec2(tap % 3, tap / 3) - 1);
    // The gradients at the pixel's four corners add up to Sobel's operator, and their products to the structure tensor.
    vec3 right = vec3(0), down = vec3(0), tensor = vec3(0);
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        int first = corner + corner / 2;
        vec3 falling = colors[first + 4] - colors[first], rising = colors[first + 1] - colors[first + 3];
        vec3 dx = falling + rising, dy = falling - rising;
        right += dx;
        down += dy;
        tensor += vec3(dot(dx, dx), dot(dy, dy), dot(dx, dy));
    }
    float energy = tensor.x + tensor.y;
    if (dot(right, right) + dot(down, down) >= 2.0 * energy) {
        vec2 gradient = vec2(length(right), dot(right, down) < 0.0 ? -length(down) : length(down));
        return Detail(normalize_or(vec3(gradient, 0), vec3(0)).xy, 0.0);
    }
    // The gradients on the two sides of a wire cancel, and a blur with no direction would wipe the wire out. The
    // tensor's main eigenvector does not cancel (Di Zenzo 1986, "A Note on the Gradient of a Multi-Image").
    vec2 anisotropy = vec2(tensor.x - tensor.y, 2.0 * tensor.z) / energy;
    float coherence = length(anisotropy), angle = coherence > 1e-4 ? 0.5 * atan(anisotropy.y, anisotropy.x) : 0.0;
    return Detail(vec2(cos(angle), sin(angle)), (1.0 - coherence) / (1.0 + coherence));
}

// The weights reach far along the edge and little across it, so that steps are smoothed and the edge stays sharp.
vec4 soften(ivec2 pixel) {
    Detail detail = find_detail(pixel);
    vec2 turn = DISC_RADIUS * normalize(spiral(0, 1, pixel_noise(gl_FragCoord.xy)));
    vec4 sum = vec4(0);
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        vec2 offset = USES_NOISY_DISC ? round(mat2(turn.x, turn.y, -turn.y, turn.x) * POISSON_DISC[tap]) : vec2(tap % 3, tap / 3) - 1.0;
        float crossing = mix(abs(dot(offset, detail.across)), length(offset), detail.roundness);
        float weight = distance_weight(vec2(0.6 * length(offset), 1.3 * crossing));
        sum += weight * vec4(fetch_mixable(lit, pixel + ivec2(offset)), 1);
    }
    return sum;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    bool edge = is_edge_along(pixel, ivec2(1, 0)) || is_edge_along(pixel, ivec2(0, 1));
    vec4 sum = edge ? soften(pixel) : vec4(fetch_mixable(lit, pixel), 1);
    out_color = SHOW == SHOW_EDGES ? vec4(vec3(edge), 1) : from_mixable(sum.rgb / sum.a);
}
