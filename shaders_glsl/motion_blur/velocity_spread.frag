#version 450
// The fastest velocity whose smear reaches each tile, so that a moving object can blur past its own outline. This is
// NeighborMax of McGuire et al. 2012, "A Reconstruction Filter for Plausible Motion Blur", over a wider neighbourhood.
#include "frame.glsl"

layout(set = SET_PASS, binding = SLOT_FIRST) uniform mediump sampler2D tiles;

layout(location = 0) out mediump vec4 out_fastest;

// The longest smear, as a share of the picture's height and, to bound the search, in pixels.
const float LONGEST_SHARE = 0.25, LONGEST_PIXELS = 1024.0;

void main() {
    float longest = min(LONGEST_SHARE * frame.picture_height, LONGEST_PIXELS), fastest_speed = 0.0;
    int reach = int(ceil(0.5 * longest / float(VELOCITY_TILE)));
    ivec2 tile = ivec2(gl_FragCoord.xy), first = max(tile - reach, 0), last = min(tile + reach, textureSize(tiles, 0) - 1);
    vec2 fastest = vec2(0);
    for (int y = first.y; y <= last.y; y++) {
        for (int x = first.x; x <= last.x; x++) {
            vec2 velocity = texelFetch(tiles, ivec2(x, y), 0).xy, offset = vec2(ivec2(x, y) - tile);
            float speed = length(velocity), gap = float(VELOCITY_TILE) * length(max(abs(offset) - 1.0, 0.0));
            // A smear runs half its length each way, and only along its own line.
            bool is_in_line = abs(offset.x * velocity.y - offset.y * velocity.x) <= 1.5 * speed;
            if (speed > fastest_speed && 0.5 * speed >= gap && is_in_line) {
                fastest = velocity * min(longest / speed, 1.0);
                fastest_speed = speed;
            }
        }
    }
    out_fastest = vec4(fastest, 0, 0);
}
