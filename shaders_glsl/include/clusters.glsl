// Finds the light list of the cluster that holds a point. The lists are built on the CPU, without the depth buffer.
// Olsson, Billeter and Assarsson 2012, "Clustered Deferred and Forward Shading".
#ifndef TILELIGHT_CLUSTERS
#define TILELIGHT_CLUSTERS
#include "frame.glsl"
#include "touches.glsl"

layout(set = SET_FRAME, binding = BINDING_CLUSTER_OFFSETS) uniform utextureBuffer cluster_offsets;
layout(set = SET_FRAME, binding = BINDING_CLUSTER_LIGHTS) uniform utextureBuffer cluster_lights;

// Returns where the list starts and ends in cluster_lights.
// Each texel there names two lights, which halves the fetches and lets the processor overlap the lights' arithmetic.
// A list of odd length is padded with a light that reaches nothing.
ivec2 cluster_list(vec2 uv, vec3 position) {
    float distance = view.perspective > 0.0 ? length(position) : -position.z;
    ivec2 tile = clamp(ivec2(uv * view.tiles_per_uv), ivec2(0), view.clusters.xy - 1);
    // A float's bits are a piecewise linear logarithm, and the CPU gets exactly the same one.
    float warped = max(distance * view.slice_from_distance.x + view.slice_from_distance.y, 1.0);
    int slice = min((floatBitsToInt(warped) - floatBitsToInt(1.0)) >> view.slice_shift, view.clusters.z - 1);
    int cluster = view.clusters.w + (tile.y * view.clusters.x + tile.x) * view.clusters.z + slice;
    TOUCH_ELEMENT(TOUCH_CLUSTER_OFFSETS, cluster);
    TOUCH_ELEMENT(TOUCH_CLUSTER_OFFSETS, cluster + 1);
    return ivec2(texelFetch(cluster_offsets, cluster).x, texelFetch(cluster_offsets, cluster + 1).x);
}

#endif
