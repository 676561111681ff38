// Reads the material of the mesh being drawn. SURFACE says whether it may cut the fragment out or move it.
#ifndef TILELIGHT_MATERIAL
#define TILELIGHT_MATERIAL
#define VARYING in
#include "brdf.glsl"
#include "tables.glsl"
#include "touches.glsl"
#include "varyings.glsl"
#if SURFACE == SURFACE_CUTOUT
#include "cutout.glsl"
#elif SURFACE == SURFACE_FIELD
#include "field.glsl"
#endif

// The placement of the instance that this fragment is of.
Placement drawn_placement() {
    if (!INSTANCES_IN_STORAGE) return placement_from_texel_buffer(v_indices.x, false);
    return Placement(vec4[](v_placement[0], v_placement[1], v_placement[2]), v_placement[3].xyz, float(v_indices.z));
}

// For each kind of texture, the element of `material_textures` that holds it.
layout(constant_id = 120) const int TEXTURE_ELEMENTS = 0;
layout(constant_id = 121) const int GLASS = GLASS_NONE;
// The normal map is a host's SNORM view, whose values run from -1 to 1.
layout(constant_id = 129) const bool SIGNED_NORMALS = false;

#define USES(kind) ((TEXTURES >> (kind) & 1) != 0)
#define ELEMENT_OF(kind) (TEXTURE_ELEMENTS >> TEXTURE_ELEMENT_BITS * (kind) & (1 << TEXTURE_ELEMENT_BITS) - 1)

// This is a macro because only a constant may index an array of textures on every device.
#if SURFACE == SURFACE_FIELD
#define READ_TEXTURE(kind) vec4(1)
#else
layout(set = SET_MATERIAL, binding = 0) uniform mediump sampler2D material_textures[MATERIAL_TEXTURES];
#define READ_TEXTURE(kind) TOUCHED(ELEMENT_OF(kind), uv_of(kind), texture(material_textures[ELEMENT_OF(kind)], uv_of(kind)))
#endif

vec3 varying_position() { return SAMPLES > 1 ? v_position / v_one : v_position; }
vec3 centre_position() { return SAMPLES > 1 ? v_centre_position : v_position; }
vec4 varying_uvs() { return CENTROID_UVS ? v_centroid_uvs / v_one : v_uvs; }

struct Fragment {
    Surface surface;
    Material material;
    vec3 emission;
    float alpha;
    float occlusion;
    float depth;
    vec3 previous_position;
};

vec2 uv_of(int kind) {
    if (!TRANSFORMS_UVS) return varying_uvs().xy;
    int index = int(drawn_material().index);
    bool takes_second = (int(load_extras(index).second_uv_textures) >> kind & 1) != 0;
    return transform_uv(index, ELEMENT_OF(kind), takes_second ? varying_uvs().zw : varying_uvs().xy);
}

Material choose_material() {
    if (!HAS(ATTRIBUTE_MATERIAL) && !USES(TEXTURE_MASK)) return drawn_material();
    int index = HAS(ATTRIBUTE_MATERIAL) ? v_indices.y : int(drawn_material().index);
    if (USES(TEXTURE_MASK)) {
        if (READ_TEXTURE(TEXTURE_MASK).r > 0.5) index = int(load_extras(int(drawn_material().index)).other_index);
    }
    return load_material(index);
}

// Each derivative is normalized first, so that their product cannot underflow in a tiny scene.
vec3 flat_normal(vec3 to_eye) {
    if (PRIMITIVE != PRIMITIVE_TRIANGLES) return to_eye;
    vec3 normal = cross(normalize_or(dFdx(centre_position()), vec3(0)), normalize_or(dFdy(centre_position()), vec3(0)));
    return normalize_or(dot(normal, to_eye) < 0.0 ? -normal : normal, to_eye);
}

// The directions on the surface in which u grows and v shrinks, as glTF's normal maps expect.
mat2x3 derived_tangents(vec3 normal, vec2 uv) {
    // The position must be taken at the same places as the texture coordinates.
    vec3 position = CENTROID_UVS ? varying_position() : centre_position();
    mat2x3 steps = mat2x3(dFdx(position), dFdy(position));
    mat2 uv_steps = mat2(dFdx(uv), dFdy(uv));
    steps *= sign(determinant(uv_steps));
    vec3 along_u = steps * vec2(uv_steps[1].y, -uv_steps[0].y), along_v = steps * vec2(-uv_steps[1].x, uv_steps[0].x);
    vec3 tangent = normalize_or(along_u - normal * dot(normal, along_u), vec3(0)), bitangent = cross(normal, tangent);
    return mat2x3(tangent, dot(bitangent, along_v) > 0.0 ? -bitangent : bitangent);
}

// A map of two channels samples with a blue of 0, where a map of three always has half or more. Its Z is rebuilt.
// The threshold allows for a blue of 0 that has been through lossy compression.
vec3 read_normal_map() {
    vec3 texel = READ_TEXTURE(TEXTURE_NORMAL).xyz, bump = SIGNED_NORMALS ? texel : 2.0 * texel - 1.0;
    return vec3(bump.xy, texel.z < 0.05 ? sqrt(max(1.0 - dot(bump.xy, bump.xy), 0.0)) : bump.z);
}

vec3 shading_normal(Material material, vec3 to_eye) {
    float side = gl_FrontFacing ? 1.0 : -1.0;
    // A constant fallback lets a G-buffer pass do without the position.
    vec3 normal = HAS(ATTRIBUTE_NORMAL) ? normalize_or(v_normal, vec3(0, 0, side)) : flat_normal(to_eye) * side;
    if (USES(TEXTURE_NORMAL)) {
        vec3 bump = read_normal_map(), tangent = normalize_or(v_tangent.xyz, vec3(0));
        mat2x3 tangents = HAS(ATTRIBUTE_TANGENT) ? mat2x3(tangent, cross(normal, tangent) * sign(v_tangent.w))
                                                 : derived_tangents(normal, uv_of(TEXTURE_NORMAL));
        normal = normalize_or(tangents * (bump.xy * material.normal_scale) + normal * bump.z, normal);
    }
    return normal * side;
}

// Sets `transmitted_share`, and returns how much of the fragment this draw covers. The solid parts of a glass material, such
// as a window's frame in the same texture, are drawn with the opaque meshes so that they hide one another.
float glass_coverage(float metallic, float alpha) {
    Material material = drawn_material();
    float factor = material.transmission;
    if (USES(TEXTURE_TRANSMISSION)) factor *= READ_TEXTURE(TEXTURE_TRANSMISSION).r;
    bool is_solid = factor * (1.0 - metallic) < material.solid_below;
    if (GLASS == GLASS_SOLID_PARTS) return float(is_solid);
    transmitted_share = factor;
    return is_solid ? 0.0 : max(alpha, load_extras(int(material.index)).ignores_alpha);
}

Fragment read_fragment() {
    Material material = choose_material();
    vec4 color = material.base_color;
    vec3 emission = material.emissive, position = varying_position(), previous_position = v_previous_position;
    vec2 metallic_roughness = vec2(material.metallic, material.roughness);
    float occlusion = 1.0, depth = gl_FragCoord.z;

#if SURFACE == SURFACE_FIELD
    FieldHit hit = march_field(drawn_placement(), varying_position());
    if (!hit.found) discard;
    position = hit.position;
#ifdef FOLLOWS_MOTION
    previous_position = previous_view_position(v_indices.x, hit.point);
#endif
    color.rgb *= hit.color;
    vec3 to_eye = towards_eye(position), normal = normalize_or(hit.normal, to_eye);
    depth = ndc_of(position).z;
    // Two shaders need not march to the same bits, so a second draw moves its depth towards the eye.
    float bias = DEPTH_IS_KNOWN ? 0.25 * pixel_footprint(-position.z) : 0.0;
    gl_FragDepth = clamp(ndc_of(position + vec3(0, 0, bias)).z, 0.0, 1.0);
#else
    vec3 to_eye = towards_eye(position), normal = shading_normal(material, to_eye);
    if (HAS(ATTRIBUTE_COLOR)) color *= clamp(v_color, 0.0, 1.0);
    if (USES(TEXTURE_BASE_COLOR)) color *= READ_TEXTURE(TEXTURE_BASE_COLOR);
    if (USES(TEXTURE_METALLIC_ROUGHNESS)) metallic_roughness *= READ_TEXTURE(TEXTURE_METALLIC_ROUGHNESS).bg;
    if (USES(TEXTURE_OCCLUSION)) occlusion = mix(1.0, READ_TEXTURE(TEXTURE_OCCLUSION).r, material.occlusion_strength);
    if (USES(TEXTURE_EMISSIVE)) emission *= READ_TEXTURE(TEXTURE_EMISSIVE).rgb;
#endif
    float coverage = GLASS == GLASS_NONE ? color.a : glass_coverage(metallic_roughness.x, color.a);
#if SURFACE == SURFACE_CUTOUT
    // Glass with no cutoff of its own is a cut-out only for the sake of its solid parts.
    cut_out(GLASS != GLASS_NONE && material.cutoff == 0.0 ? 1.0 : color.a, material.cutoff);
    if (GLASS != GLASS_NONE && coverage == 0.0) discard;
#endif

    bool unlit = material.unlit > 0.0;
    float roughness = unlit ? 0.0 : max(metallic_roughness.y, MIN_ROUGHNESS);
    Surface surface = Surface(position, normal, to_eye, color.rgb, metallic_roughness.x, roughness);
    // glTF shows points and lines that have no normals as the sum of their colour and their emission.
    if (unlit) emission = PRIMITIVE != PRIMITIVE_TRIANGLES && !HAS(ATTRIBUTE_NORMAL) ? color.rgb + emission : color.rgb;
    return Fragment(surface, material, emission * frame.exposure, coverage, occlusion, depth, previous_position);
}

#endif
