#version 450
// How much of the hemisphere over each pixel is open, from depth alone. The taps lie on a spiral, as in McGuire et al.
// 2012, "Scalable Ambient Obscurance".
#include "guide_size.glsl"

layout(set = SET_PASS, binding = SLOT_DEPTH) uniform sampler2D depths;

layout(location = 0) out mediump vec4 out_open;

const int TAPS = 12;
// The radius in which occluders count, as a share of the distance so that no unit of length is assumed. Without
// perspective it is that share of the picture's height.
const float RADIUS = 0.06;

vec3 point_at(ivec2 pixel) {
    pixel = clamp(pixel, ivec2(0), textureSize(depths, 0) - 1);
    return position_at((vec2(pixel) + 0.5) * push.pixel_size, texelFetch(depths, pixel, 0).r);
}

// The surface's direction along an axis of the picture. Of the steps to the two neighbours, the one that changes less in
// depth stays on this surface. At the picture's border one of the steps is zero.
vec3 tangent_along(ivec2 pixel, ivec2 axis, vec3 centre) {
    vec3 ahead = point_at(pixel + axis) - centre, behind = centre - point_at(pixel - axis);
    bool take_ahead = behind == vec3(0) || ahead != vec3(0) && abs(ahead.z) < abs(behind.z);
    return normalize_or(take_ahead ? ahead : behind, vec3(0));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec3 centre = point_at(pixel), to_eye = towards_eye(centre);
    vec3 normal = normalize_or(cross(tangent_along(pixel, ivec2(1, 0), centre), tangent_along(pixel, ivec2(0, 1), centre)), to_eye);
    normal = faceforward(normal, -to_eye, normal);

    float footprint = pixel_footprint(-centre.z), height = frame.picture_height / float(GUIDE_BLOCK);
    float pixels = RADIUS * (view.perspective > 0.0 ? -centre.z / footprint : height);
    pixels = min(pixels, OCCLUSION_REACH * height);
    // The spiral's rotation repeats every four pixels, which is the width of the blur.
    float turn = float((5 * (pixel.x & 3) + 12 * (pixel.y & 3)) & 15) / 16.0, occlusion = 0.0;
    for (int tap = 0; tap < TAPS; tap++) {
        vec3 to_tap = (point_at(ivec2(floor(gl_FragCoord.xy + pixels * spiral(tap, TAPS, turn)))) - centre) / (pixels * footprint);
        float length2 = max(dot(to_tap, to_tap), 1e-6);
        occlusion += max(dot(normal, to_tap) * inversesqrt(length2) - 0.1, 0.0) * max(1.0 - 0.25 * length2, 0.0);
    }
    out_open = vec4(texelFetch(depths, pixel, 0).r > 0.0 ? max(1.0 - 2.5 * occlusion / float(TAPS), 0.0) : 1.0);
}
