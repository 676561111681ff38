#version 450
// How much of the hemisphere over each pixel is open, from depth alone.
#include "frame.glsl"

layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;

layout(location = 0) out mediump vec4 out_open;

const int TAPS = 12;
// As a share of the distance, so that no unit of length is assumed; and at most, in pixels.
const float REACH = 0.06;
const float MOST_PIXELS = 96.0;

vec3 point_at(ivec2 pixel) {
    pixel = clamp(pixel, ivec2(0), textureSize(depths, 0) - 1);
    return position_at((vec2(pixel) + 0.5) * push.pixel_size, texelFetch(depths, pixel, 0).r);
}

// The shorter of the two steps is the one that stays on this surface. At the border one of them is nothing.
vec3 step_along(ivec2 pixel, ivec2 axis, vec3 centre) {
    vec3 ahead = point_at(pixel + axis) - centre, behind = centre - point_at(pixel - axis);
    bool take_ahead = behind == vec3(0) || ahead != vec3(0) && abs(ahead.z) < abs(behind.z);
    return normalize_or(take_ahead ? ahead : behind, vec3(0));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec3 centre = point_at(pixel), to_eye = towards_eye(centre);
    vec3 normal = normalize_or(cross(step_along(pixel, ivec2(1, 0), centre), step_along(pixel, ivec2(0, 1), centre)), to_eye);
    normal = faceforward(normal, -to_eye, normal);

    float footprint = pixel_footprint(-centre.z);
    float pixels = min(REACH * (view.perspective > 0.0 ? -centre.z : abs(view.view_from_uv.y)) / footprint, MOST_PIXELS);
    // The turn repeats every four pixels, which is what the blur spans.
    float turn = float((5 * (pixel.x & 3) + 12 * (pixel.y & 3)) & 15) / 16.0, covered = 0.0;
    for (int tap = 0; tap < TAPS; tap++) {
        vec3 to = (point_at(ivec2(floor(gl_FragCoord.xy + pixels * spiral(tap, TAPS, turn)))) - centre) / (pixels * footprint);
        float length2 = max(dot(to, to), 1e-6);
        covered += max(dot(normal, to) * inversesqrt(length2) - 0.1, 0.0) * max(1.0 - 0.25 * length2, 0.0);
    }
    out_open = vec4(texelFetch(depths, pixel, 0).r > 0.0 ? max(1.0 - 2.5 * covered / float(TAPS), 0.0) : 1.0);
}
