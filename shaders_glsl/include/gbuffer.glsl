// Packs and unpacks the G-buffer. Hooks and custom passes may include this file.
//
//   layout        normal's spare   color                     extra
//   compact       roughness        colour, metallic
//   fat           roughness        colour, metallic          vector to the eye
//   palette       material index   colour, object index
//   wide palette  material index   colour, object index      the upper 16 bits of both indices
//   prepass       roughness
#ifndef TILELIGHT_GBUFFER
#define TILELIGHT_GBUFFER
#include "brdf.glsl"
#include "directions.glsl"
#include "tables.glsl"

const bool USES_PALETTE = LAYOUT == LAYOUT_PALETTE || LAYOUT == LAYOUT_WIDE_PALETTE;

struct Texels {
    vec4 normal;
    vec4 color;
    vec4 extra;
};

// An even number of steps has one at 0. A level camera sees every floor with x = 0, which would otherwise always fall
// halfway between two steps, and a grazing light shows that tilt.
const float OCT12_STEPS = 4094.0;

const bool USES_TWO_CHANNELS = NORMALS == NORMALS_OCT10 || NORMALS == NORMALS_OCT16 || NORMALS == NORMALS_SPHEREMAP;

// Rounds to the channel's nearest step. A driver may store either neighbouring step, which would double the error.
vec2 to_channel_steps(vec2 value) {
    float steps = NORMALS == NORMALS_OCT16 ? 65535.0 : 1023.0;
    return floor(value * steps + 0.5) / steps;
}

// Every encoding leaves one spare channel of at least 8 bits.
vec4 pack_normal(vec3 normal, float spare) {
    if (NORMALS == NORMALS_XYZ_FLOAT) return vec4(normal, spare);
    if (NORMALS == NORMALS_XYZ_UNORM) return vec4(0.5 * normal + 0.5, spare);
    if (NORMALS == NORMALS_SPHEREMAP) {
        // The rim of the disc is the one direction that points away from the eye.
        vec2 disc = normal.z > -0.99999 ? normal.xy * inversesqrt(2.0 + 2.0 * normal.z) : vec2(1, 0);
        return vec4(to_channel_steps(0.5 * disc + 0.5), spare, 0);
    }
    vec2 square = octahedral_encode(normal);
    if (USES_TWO_CHANNELS) return vec4(to_channel_steps(square), spare, 0);
    vec2 steps = floor(square * OCT12_STEPS + 0.5), high = floor(steps / 16.0), low = steps - 16.0 * high;
    return vec4(vec3(high, 16.0 * low.x + low.y) / 255.0, spare);
}

vec3 unpack_normal(vec4 stored) {
    if (NORMALS == NORMALS_XYZ_FLOAT) return normalize_or(stored.xyz, vec3(0, 0, 1));
    if (NORMALS == NORMALS_XYZ_UNORM) return normalize(2.0 * stored.xyz - 1.0);
    if (NORMALS == NORMALS_SPHEREMAP) {
        vec2 disc = 2.0 * stored.xy - 1.0;
        float radius2 = min(dot(disc, disc), 1.0);
        return normalize(vec3(2.0 * disc * sqrt(1.0 - radius2), 1.0 - 2.0 * radius2));
    }
    if (USES_TWO_CHANNELS) return octahedral_decode(stored.xy);
    vec3 bytes = floor(stored.xyz * 255.0 + 0.5);
    float low_x = floor(bytes.z / 16.0);
    return octahedral_decode((16.0 * bytes.xy + vec2(low_x, bytes.z - 16.0 * low_x)) / OCT12_STEPS);
}

float spare_of(vec4 stored) { return USES_TWO_CHANNELS ? stored.z : stored.w; }

// The pre-pass's lighting and material passes round roughness alike, so that the lobe and its normalization agree.
float to_byte_steps(float value) { return floor(value * 255.0 + 0.5) / 255.0; }

vec3 pack_index(int index) { return vec3(ivec3(index) >> ivec3(0, 8, 16) & 255) / 255.0; }
int unpack_index(vec3 bytes) { return int(dot(round(bytes * 255.0), vec3(1, 256, 65536))); }

int object_of(Texels texels) {
    return unpack_index(vec3(texels.color.a, LAYOUT == LAYOUT_WIDE_PALETTE ? texels.extra.xy : vec2(0)));
}

int material_of(Texels texels) {
    return unpack_index(vec3(spare_of(texels.normal), LAYOUT == LAYOUT_WIDE_PALETTE ? texels.extra.zw : vec2(0)));
}

// Only the palette layouts store the indices. They look up metallic and roughness by the material's index.
Texels pack_surface(Surface surface, int object, int material) {
    if (USES_PALETTE) {
        vec3 of_object = pack_index(object), of_material = pack_index(material);
        return Texels(pack_normal(surface.normal, of_material.x), vec4(surface.color, of_object.x),
                      vec4(of_object.yz, of_material.yz));
    }
    return Texels(pack_normal(surface.normal, surface.roughness), vec4(surface.color, surface.metallic), vec4(surface.to_eye, 0));
}

Surface unpack_surface(Texels texels, vec3 position) {
    vec2 metallic_roughness = USES_PALETTE ? palette_entry(material_of(texels)) : vec2(texels.color.a, spare_of(texels.normal));
    if (LAYOUT == LAYOUT_PREPASS) metallic_roughness.y = to_byte_steps(metallic_roughness.y);
    vec3 to_eye = LAYOUT == LAYOUT_FAT ? normalize_or(texels.extra.xyz, vec3(0, 0, 1)) : towards_eye(position);
    return Surface(position, unpack_normal(texels.normal), to_eye, texels.color.rgb, metallic_roughness.x, metallic_roughness.y);
}

#endif
