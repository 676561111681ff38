// Everything that Rust and GLSL must agree on. build.rs turns this file into Rust, so it keeps to these forms:
//
// - #defines of a number. Those from a `#pragma enum` to the next empty line become a Rust enum.
// - Specialization constants, which become the fields of `Options`.
// - Structs that need no implicit padding. `#pragma texels` gives one the functions in unpack.glsl.
//
// Hosts' compiled shaders depend on the values, constant ids, bindings and offsets here, so only ever append.
#ifndef TILELIGHT_LAYOUT
#define TILELIGHT_LAYOUT

precision highp float;
precision highp int;

#pragma enum BrdfModel
#define BRDF_GGX 0
#define BRDF_BLINN_PHONG 1

// Below this roughness a punctual light's highlight has no size. The limit also lets a roughness of 0 mean unlit.
#define MIN_ROUGHNESS 0.045

#pragma enum GBufferLayout
#define LAYOUT_COMPACT 0
#define LAYOUT_FAT 1
#define LAYOUT_PALETTE 2
#define LAYOUT_WIDE_PALETTE 3
#define LAYOUT_PREPASS 4
#define LAYOUT_THIN 5

#pragma enum NormalPacking
#define NORMALS_OCT12 0
#define NORMALS_OCT10 1
#define NORMALS_XYZ_UNORM 2
#define NORMALS_XYZ_FLOAT 3
#define NORMALS_SPHEREMAP 4
#define NORMALS_OCT16 5

// How an attachment holds radiance.
#pragma enum Encoding
#define ENCODING_LINEAR 0
#define ENCODING_PACKED_FLOAT 1
#define ENCODING_HALVED 2
#define ENCODING_LOG 3
#define ENCODING_RGBM 4
#define ENCODING_LOGLUV 5
#define ENCODING_DISPLAY 6

// What the lighting pass writes.
#pragma enum SumKind
#define SUMS_NONE 0
#define SUMS_BOTH 1
#define SUMS_DIFFUSE 2
#define SUMS_SPECULAR 3
#define SUMS_MONO 4
#define SUMS_LUMINANCE 5
#define SUMS_LENGTH 6

// A shader's input attachments have a single sample, or they have several and it runs once a pixel or once a sample.
#pragma enum ShadingRate
#define RATE_SINGLE 0
#define RATE_PIXEL 1
#define RATE_SAMPLE 2

// Whether a mesh's fragments are all kept, may be cut out by alpha, or are ray-marched in a distance field.
#pragma enum SurfaceKind
#define SURFACE_OPAQUE 0
#define SURFACE_CUTOUT 1
#define SURFACE_FIELD 2

// What a draw of glass computes: only its solid parts, the factor for what is behind it, or the light that it adds.
#pragma enum GlassDraw
#define GLASS_NONE 0
#define GLASS_SOLID_PARTS 1
#define GLASS_TRANSMITTANCE 2
#define GLASS_LIGHT 3

// What a mesh's indices describe.
#pragma enum PrimitiveKind
#define PRIMITIVE_TRIANGLES 0
#define PRIMITIVE_LINES 1
#define PRIMITIVE_POINTS 2

#pragma enum CutoutMethod
#define CUTOUT_THRESHOLD 0
#define CUTOUT_DITHER 1
#define CUTOUT_COVERAGE 2

// Which lights a fragment loops over: none, the list of its cluster, or the one light of its draw.
#pragma enum LightLoop
#define LIGHTS_NONE 0
#define LIGHTS_CLUSTERED 1
#define LIGHTS_ONE 2

// A view's lights are sorted into these groups: lights whose shadows need a draw of their own, directional lights,
// lights with no range, and lights with one.
#pragma enum LightGroup
#define GROUP_SEPARATE 0
#define GROUP_SUNS 1
#define GROUP_UNBOUNDED 2
#define GROUP_BOUNDED 3

#pragma enum AmbientModel
#define AMBIENT_NONE 0
#define AMBIENT_SH 1
#define AMBIENT_CUBE 2

#pragma enum ToneCurve
#define TONEMAP_NEUTRAL 0
#define TONEMAP_ACES 1
#define TONEMAP_NONE 2

// How the target's format holds a finished picture.
#pragma enum TargetKind
#define TARGET_SRGB 0
#define TARGET_UNORM 1
#define TARGET_FLOAT 2

#pragma enum ShownImage
#define SHOW_FINAL 0
#define SHOW_NORMALS 1
#define SHOW_DEPTH 2
#define SHOW_ALBEDO 3
#define SHOW_DIFFUSE 4
#define SHOW_SPECULAR 5
#define SHOW_LIGHT_COUNT 6
#define SHOW_OVERDRAW 7
#define SHOW_EDGES 8

// The outputs that a hook's fragment shader must have, and the values of the macro HOOK_VARIANT. The wide G-buffer has
// one more attachment. "And depth" adds a copy of depth, for a device whose local read cannot read depth itself.
#pragma enum HookVariant
#define VARIANT_COLOR 0
#define VARIANT_DEPTH 1
#define VARIANT_GBUFFER 2
#define VARIANT_WIDE_GBUFFER 3
#define VARIANT_VELOCITY 4
#define VARIANT_GLOW 5
#define VARIANT_VELOCITY_AND_GLOW 6
#define VARIANT_RERENDER 7
#define VARIANT_GBUFFER_AND_DEPTH 8
#define VARIANT_WIDE_GBUFFER_AND_DEPTH 9

#define HOOK_VARIANT_COUNT 10

// Vertex input locations, and bits of ATTRIBUTES.
#define ATTRIBUTE_POSITION 0
#define ATTRIBUTE_NORMAL 1
#define ATTRIBUTE_TANGENT 2
#define ATTRIBUTE_UV0 3
#define ATTRIBUTE_UV1 4
#define ATTRIBUTE_COLOR 5
#define ATTRIBUTE_MATERIAL 6
#define ATTRIBUTE_PREVIOUS 7
#define ATTRIBUTE_INSTANCE 8

#define SET_FRAME 0
#define BINDING_FRAME 0
#define BINDING_VIEW 1
#define BINDING_RECORDS 2
#define BINDING_CLUSTER_OFFSETS 3
#define BINDING_CLUSTER_LIGHTS 4
#define BINDING_INSTANCES 5
#define BINDING_MATERIALS 6
#define BINDING_ENVIRONMENT 7
#define BINDING_REFLECTANCE 8
#define BINDING_COUNTERS 9
#define BINDING_INSTANCE_STORAGE 10

// A pass's input attachments are bound at their own indices. The images that it samples take these bindings.
#define SET_PASS 1
#define SLOT_SHADOWS 8
#define SLOT_OCCLUSION 9
#define SLOT_PROBES 10
#define SLOT_COLOR 11
#define SLOT_DEPTH 12
#define SLOT_NORMAL 13
#define SLOT_FIRST 14
#define SLOT_SECOND 15

// A material's set is one array, into which the textures that it has are packed. So there may be more kinds of texture
// than elements, while a pass stays within the 16 textures that every device allows.
#define SET_MATERIAL 2
#define MATERIAL_TEXTURES 6
// The bits that name an element of that array.
#define TEXTURE_ELEMENT_BITS 3

// The kinds of texture, in the order of `Material::slots`. Each is a bit of TEXTURES.
#define TEXTURE_BASE_COLOR 0
#define TEXTURE_METALLIC_ROUGHNESS 1
#define TEXTURE_NORMAL 2
#define TEXTURE_OCCLUSION 3
#define TEXTURE_EMISSIVE 4
#define TEXTURE_MASK 5
#define TEXTURE_TRANSMISSION 6
#define TEXTURE_THICKNESS 7

// Sizes of the records below in RGBA32F texels; the Rust side asserts them.
#define LIGHT_TEXELS 4
#define SHADOW_MAP_TEXELS 6
#define SPRITE_TEXELS 2
#define INSTANCE_TEXELS 8
// Hosts' compiled shaders find the palette by this stride, so new factors take the place of unused members.
#define MATERIAL_TEXELS 18

#define MOST_VIEWS 2
#define VOLUME_SEGMENTS 12
#define VOLUME_BANDS 6
#define ENVIRONMENT_LEVELS 6
#define PROBE_FACE_SIZE 128
#define PROBE_ROUGH_SIZE 32
#define VELOCITY_TILE 16
// Temporal anti-aliasing repeats its jitter after this many frames, and remembers about as many.
#define JITTER_PERIOD 16
// How far the glow and, at most, ambient occlusion reach, as shares of the picture's height.
#define GLOW_REACH 0.14
#define OCCLUSION_REACH 0.1

// The options that shaders share. A switch of one shader is declared in that shader, with an id from 100 on.
layout(constant_id = 0) const int BRDF = BRDF_GGX;
layout(constant_id = 1) const int LAYOUT = LAYOUT_COMPACT;
layout(constant_id = 2) const int NORMALS = NORMALS_OCT12;
layout(constant_id = 3) const int SOURCE_ENCODING = ENCODING_LINEAR;
layout(constant_id = 4) const int OUTPUT_ENCODING = ENCODING_LINEAR;
layout(constant_id = 5) const int SUMS = SUMS_NONE;
layout(constant_id = 6) const int SAMPLES = 1;
// The single-sampled G-buffer is a copy of each pixel's first sample, which does not lie at the pixel's centre.
layout(constant_id = 7) const bool AT_SAMPLE_ZERO = false;
layout(constant_id = 8) const int LIGHTS = LIGHTS_NONE;
// The clustered loop skips the groups before this one, which other draws apply.
layout(constant_id = 9) const int FIRST_GROUP = GROUP_SEPARATE;
layout(constant_id = 10) const bool HAS_SPOTS = false;
layout(constant_id = 11) const bool HAS_UNBOUNDED = false;
// The G-buffer pass applies the directional lights.
layout(constant_id = 12) const bool SEEDS_SUNS = false;
layout(constant_id = 13) const bool SHADOWS = false;
// The stencil has chosen the cascade, and push.cascade names it.
layout(constant_id = 14) const bool ONE_CASCADE = false;
layout(constant_id = 15) const int AMBIENT = AMBIENT_NONE;
layout(constant_id = 16) const bool SSAO = false;
layout(constant_id = 17) const bool PROBES = false;
layout(constant_id = 18) const int TONEMAP = TONEMAP_NEUTRAL;
layout(constant_id = 19) const bool CORRECTS_COLOR = false;
layout(constant_id = 20) const int TARGET = TARGET_SRGB;
layout(constant_id = 21) const int SHOW = SHOW_FINAL;
layout(constant_id = 22) const int CUTOUT = CUTOUT_THRESHOLD;
layout(constant_id = 23) const int ATTRIBUTES = 0;
layout(constant_id = 24) const int TEXTURES = 0;
layout(constant_id = 25) const bool TRANSFORMS_UVS = false;
// An earlier pass has drawn the depth of these meshes.
layout(constant_id = 26) const bool DEPTH_IS_KNOWN = false;
layout(constant_id = 27) const bool BLENDED = false;
// The forward shader adds emission and ambient light.
layout(constant_id = 28) const bool ADDS_BASE = false;
// A custom pass returns a factor to multiply the picture by, and not radiance.
layout(constant_id = 29) const bool WRITES_FACTOR = false;
// The device's texel buffers are too small for a large scene's instances, so those are read as a storage buffer.
layout(constant_id = 30) const bool INSTANCES_IN_STORAGE = false;
// The pass draws two views at once, with multiview.
layout(constant_id = 31) const bool STEREO = false;
// The guides and ambient occlusion have half the width and height of the picture.
layout(constant_id = 32) const bool HALF_GUIDES = false;

struct Frame {
    // Nine harmonics or six cube faces, as exposed irradiance over pi.
    vec4 ambient[9];
    // Boxes in world axes around the first eye.
    vec4 probe_min[8];
    vec4 probe_max[8];
    vec3 lift;
    float exposure;
    vec3 inverse_gamma;
    float saturation;
    vec3 gain;
    float environment_scale;
    // The first view's.
    vec2 depth_span;
    // The current frame's share in the temporal blend.
    float history_blend;
    // The frame's number, wrapped so that a float holds it exactly.
    float stamp;
    // The least light that `ambient` may give, and the light of the environment's sun, which `ambient` leaves out.
    vec4 ambient_floor;
    vec4 ambient_sun;
    vec3 towards_ambient_sun;
    // In pixels, of the whole picture if the target is one tile of it. Effects' radii are shares of this height.
    float picture_height;
    // The first view's.
    vec4 moving_area;
};

// World axes here are always around the view's own eye, so that no large coordinate reaches a shader.
struct View {
    mat4 clip_from_view;
    mat4 view_from_world;
    mat4 previous_view_from_view;
    // Without jitter.
    mat4 previous_clip_from_previous_view;
    // The eye's position is eye_high + eye_low.
    vec3 eye_high;
    float perspective;
    vec3 eye_low;
    // In the bounded group the lights with shadow maps come first. The others start at this texel.
    int first_unshadowed;
    // xy scales and zw offsets a place in the picture, from 0 to 1, into view space at w = 1.
    vec4 view_from_uv;
    // distance = (x depth + y) / (z depth + w)
    vec4 distance_from_depth;
    // In normalized device coordinates.
    vec2 jitter;
    vec2 tiles_per_uv;
    // The texel at which each group of lights starts.
    ivec4 group_starts;
    // Tiles across and down, slices, and the index of the first cluster.
    ivec4 clusters;
    vec2 slice_from_distance;
    int slice_shift;
    int first_sprite;
    // The inverse of view_from_world as a quaternion, for loops that cannot spare the registers for a matrix.
    vec4 world_from_view;
    // The least and greatest uv of the objects that changed since the last frame.
    vec4 moving_area;
    // In stereo, the offset in world axes from the first eye to this view's.
    vec3 from_first_eye;
    // See views_apart.glsl.
    int is_skipped;
    // The distances between which the scene lies.
    vec2 depth_span;
    vec2 padding;
};

struct Push {
    // The Material of the mesh being drawn, or the pass's own parameters.
    vec4 data[5];
    vec2 pixel_size;
    // The first texel of the light being applied.
    int light;
    // Counts the repeats of a draw.
    int repeat;
    int cascade;
    // The depth of a full-screen triangle.
    float depth;
    // In a frame that counts traffic, where the draw's table starts in touch_words.
    int touches;
    int unused;
};

#pragma texels
struct Light {
    // For a directional light, the unit vector towards it.
    vec3 position;
    float inverse_range_squared;
    vec3 intensity;
    // 0 for a directional light, else 1.
    float positional;
    // The cone's ramp is dot(cone_axis, towards the light) + cone_offset.
    vec3 cone_axis;
    float cone_offset;
    float first_map;
    float map_count;
    // The tangent of the half angle of a cone-shaped volume; 0 for a sphere.
    float volume_tangent;
    // 1 if the volume reaches past the far plane.
    float crosses_far;
};

#pragma texels
struct ShadowMap {
    mat4 clip_from_view;
    // xy scales and zw offsets clip space into the atlas.
    vec4 atlas_from_clip;
    // The width of a texel at w = 1.
    float texel_size;
    // The part of clip space whose whole filter lies inside the map.
    float safe_extent;
    // Half the map's width at w = 1.
    float half_width;
    float unused;
};

#pragma texels
struct Sprite {
    vec3 position;
    float radius;
    vec4 color;
};

#pragma texels
struct Placement {
    // The rows of the transform. `low` is what their translation lost to rounding, so together they keep 48 bits.
    vec4 rows[3];
    vec3 low;
    // For the current placement, the probe's index or -1. For the previous one, the stamp of the frame that moved.
    float tag;
};

// The factors that most fragments read. They are pushed with each draw, and start the material's row of the table.
#pragma texels
struct Material {
    vec4 base_color;
    vec3 emissive;
    float cutoff;
    float metallic;
    float roughness;
    float normal_scale;
    float occlusion_strength;
    // The control values of a Bezier curve that replaces Fresnel's term, or negative to keep Schlick's.
    vec4 fresnel;
    float index;
    float unlit;
    float transmission;
    // Where glass transmits a smaller share of light than this, it is solid and the opaque passes draw it.
    float solid_below;
};

// The factors that few shaders read. They follow the Material in its row, and cost a fetch only where they are used.
#pragma texels
struct MaterialExtras {
    // Metallic and roughness for the palette G-buffer, which cannot read their texture and takes its mean.
    vec2 palette;
    float glow;
    // The material that applies where the mask texture is set.
    float other_index;
    // The optical depth of glass at a scale of 1.
    vec3 absorption;
    // A bit for each kind of texture that takes the mesh's second texture coordinates.
    float second_uv_textures;
    vec3 unused;
    // 1 unless the alpha mode is blending.
    float ignores_alpha;
    vec4 also_unused;
};

// Ends the material's row, with an affine transform for each element of the array of textures.
#pragma texels
struct UvTransforms {
    // Both rows of a 2x2 matrix.
    vec4 matrices[6];
    // Two to a texel.
    vec4 offsets[3];
};

// A draw's table of touches has an entry for each element of its material's textures, and then these.
#define TOUCH_SHADOWS 6
#define TOUCH_OCCLUSION 7
#define TOUCH_PROBES 8
#define TOUCH_ENVIRONMENT 9
#define TOUCH_CLUSTER_OFFSETS 10
#define TOUCH_CLUSTER_LIGHTS 11
#define TOUCH_IMAGES 12
#define TOUCH_ENTRY_WORDS 12
#define WRAP_REPEAT 0
#define WRAP_MIRROR 1
#define WRAP_CLAMP 2
#define FILTER_NONE 0
#define FILTER_NEAREST 1
#define FILTER_LINEAR 2

// How an image is sampled, and where its masks of touched texels are.
struct TouchEntry {
    ivec2 size;
    ivec2 wrap;
    // For magnifying, and for minifying.
    ivec2 filters;
    int mipmaps;
    int anisotropy;
    // 0 if the image is not marked.
    int levels;
    int first_word;
    ivec2 unused;
};

// Each count is a low and a high word.
struct Counters {
    uint shaded[2];
    uint evaluated[2];
    uint reaching[2];
    uint unused[2];
};

#endif
