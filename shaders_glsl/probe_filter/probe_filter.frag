#version 450
// Turns each probe's six faces into the octahedral squares that ambient.glsl reads.
#include "brdf.glsl"
#include "directions.glsl"

layout(set = SET_PASS, binding = SLOT_COLOR) uniform sampler2D faces;

layout(location = 0) out vec4 out_radiance;

const int TAPS = 128;

// Each face was drawn by an upright camera that looks along its axis.
vec3 radiance_from(int probe, vec3 direction) {
    int face = cube_face(direction);
    vec3 back = vec3(equal(ivec3(face / 2), ivec3(0, 1, 2))) * (face % 2 == 0 ? -1.0 : 1.0);
    vec3 right = face / 2 == 1 ? vec3(1, 0, 0) : cross(vec3(0, 1, 0), back);
    vec2 ndc = vec2(dot(direction, right), -dot(direction, cross(back, right))) / -dot(direction, back);
    float size = float(PROBE_FACE_SIZE);
    vec2 texel = vec2(face, probe) * size + clamp((0.5 * ndc + 0.5) * size, 0.5, size - 0.5);
    return textureLod(faces, texel / vec2(textureSize(faces, 0)), 0.0).rgb;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    int probe = pixel.y / PROBE_FACE_SIZE;
    bool mirror = pixel.x < PROBE_FACE_SIZE;
    int size = mirror ? PROBE_FACE_SIZE : PROBE_ROUGH_SIZE;
    vec3 normal = octahedral_decode(vec2(pixel % size) / float(size - 1));
    vec3 side = normalize(cross(normal, abs(normal.y) < 0.9 ? vec3(0, 1, 0) : vec3(1, 0, 0)));
    float alpha2 = alpha_squared(float(pixel.y % PROBE_FACE_SIZE / PROBE_ROUGH_SIZE + 1) / 4.0);

    // Half vectors drawn from GGX, with the eye taken to be along the normal.
    vec4 sum = vec4(radiance_from(probe, normal), 1);
    for (int tap = 0; tap < (mirror ? 0 : TAPS); tap++) {
        vec2 disc = spiral(tap, TAPS, 0.0);
        float share = dot(disc, disc), cosine2 = (1.0 - share) / (1.0 + (alpha2 - 1.0) * share);
        vec3 half_vector = mat2x3(side, cross(normal, side)) * (disc * sqrt((1.0 - cosine2) / share)) + normal * sqrt(cosine2);
        sum += max(2.0 * cosine2 - 1.0, 0.0) * vec4(radiance_from(probe, reflect(-normal, half_vector)), 1);
    }
    out_radiance = sum / sum.a;
}
