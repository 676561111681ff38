// The uniforms and push constants that every shader has, and conversions between pixels and view space.
#ifndef TILELIGHT_FRAME
#define TILELIGHT_FRAME
#extension GL_EXT_control_flow_attributes : require
// A hook's shader defines MULTIVIEW as 1 where its context has a view mask. tilelight's own shaders and custom passes
// do not: they are rewritten to the same effect when their pipelines are made.
#ifndef MULTIVIEW
#define MULTIVIEW 0
#endif
#if MULTIVIEW
#extension GL_EXT_multiview : require
#endif
#include "layout.glsl"

layout(set = SET_FRAME, binding = BINDING_FRAME) uniform FrameBlock { Frame frame; };
#if MULTIVIEW
layout(set = SET_FRAME, binding = BINDING_VIEW) uniform ViewBlock { View views[MOST_VIEWS]; };
#define view views[gl_ViewIndex]
// An image of the picture has a layer for each view.
#define VIEW_SAMPLER sampler2DArray
#define IN_VIEW(uv) vec3(uv, gl_ViewIndex)
#else
layout(set = SET_FRAME, binding = BINDING_VIEW) uniform ViewBlock { View view; };
#define VIEW_SAMPLER sampler2D
#define IN_VIEW(uv) (uv)
#endif
layout(push_constant) uniform PushBlock { Push push; };

const float PI = 3.14159265;

float peak(vec3 color) { return max(color.r, max(color.g, color.b)); }
float luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

// Returns `fallback` for a vector that is too short or too long to normalize, or is NaN.
vec3 normalize_or(vec3 vector, vec3 fallback) {
    float squared = dot(vector, vector);
    return squared > 1e-36 && squared < 1e36 ? vector * inversesqrt(squared) : fallback;
}

// The distance along the view axis. Depth is reversed, and its lower limit keeps the background at a finite distance.
float distance_at(float depth) {
    vec2 fraction = view.distance_from_depth.xz * max(depth, 1e-12) + view.distance_from_depth.yw;
    return fraction.x / fraction.y;
}

float clip_w(float distance) { return view.perspective > 0.0 ? distance : 1.0; }

// The view-space position of a place in the picture, from 0 to 1, at a depth.
vec3 position_at(vec2 uv, float depth) {
    float distance = distance_at(depth);
    return vec3((uv * view.view_from_uv.xy + view.view_from_uv.zw) * clip_w(distance), -distance);
}

// The inverse of position_at().
vec2 project_to_uv(vec3 position) { return (position.xy / clip_w(-position.z) - view.view_from_uv.zw) / view.view_from_uv.xy; }

vec3 ndc_of(vec3 position) {
    vec4 clip = view.clip_from_view * vec4(position, 1);
    return clip.xyz / clip.w;
}

// The offset in uv from where a point is now to where it was in the previous picture.
vec2 motion_back(vec3 position, vec3 previous_position) {
    vec4 previous = view.previous_clip_from_previous_view * vec4(previous_position, 1);
    return previous.w > 0.0 ? 0.5 * (previous.xy / previous.w - (ndc_of(position).xy - view.jitter)) : vec2(0);
}

vec3 towards_eye(vec3 position) { return view.perspective > 0.0 ? -normalize(position) : vec3(0, 0, 1); }

vec3 world_direction(vec3 direction) { return direction * mat3(view.view_from_world); }

// A pixel's height in view space. Tolerances are multiples of it, so that none assumes a unit of length.
float pixel_footprint(float distance) { return abs(view.view_from_uv.y) * push.pixel_size.y * clip_w(distance); }

// How far apart two depths are, in pixel footprints.
float depth_gap(float depth, float other) {
    float near = distance_at(max(depth, other));
    return (distance_at(min(depth, other)) - near) / pixel_footprint(near);
}

// The offset from a pixel's centre to one of Vulkan's standard sample locations. Each hexadecimal digit is one
// coordinate, in sixteenths of a pixel.
vec2 sample_offset(int index) {
    uvec2 table = SAMPLES == 8 ? uvec2(0xFB135D79u, 0x1F7D39B5u)
                : SAMPLES == 4 ? uvec2(0xA2E6u, 0xEA62u)
                : SAMPLES == 2 ? uvec2(0x4Cu) : uvec2(8u);
    return vec2(table >> (4 * index) & 15u) / 16.0 - 0.5;
}

// Interleaved gradient noise. Jimenez 2014, "Next Generation Post Processing in Call of Duty: Advanced Warfare".
float pixel_noise(vec2 pixel) { return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715)))); }

// A pixel's rank, from 0 to 15, in Bayer's 4×4 matrix for ordered dithering.
int bayer_rank(ivec2 pixel) {
    ivec2 crossed = ivec2(pixel.x ^ pixel.y, pixel.y);
    return (crossed.x & 1) << 3 | (crossed.y & 1) << 2 | (crossed.x & 2) | (crossed.y & 2) >> 1;
}

// One of `count` points that Vogel's spiral spreads evenly over the unit disc, turned by `turn` revolutions.
vec2 spiral(int index, int count, float turn) {
    float angle = 2.39996323 * float(index) + 2.0 * PI * turn;
    return sqrt((float(index) + 0.5) / float(count)) * vec2(cos(angle), sin(angle));
}

// It is a macro because in stereo some of a shader's images have layers and others have none, which are two types.
#define fetch_clamped(image, pixel) texelFetch(image, clamp(pixel, ivec2(0), textureSize(image, 0) - 1), 0)

#endif
