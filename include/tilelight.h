// tilelight: a Vulkan deferred renderer that records into its host's command buffers. MIT OR Apache-2.0.
// Generated from src/ffi by tools/update-api. docs/embedding.md states the synchronization contract.
//
// Errors    A call that can fail returns a TlResult. Its last argument may be NULL, or a TlError that gets the
//           cause. A call that fails writes to no other argument. NULL is an error unless a comment allows it.
// Structs   Zero one, set struct_size to its sizeof, then set what you need: zero is each field's default. Set
//           struct_size in those that a call fills, too. Later libraries accept the sizes of this header.
// Zeros     So a value that is animated down to 0 would jump to its default. Start a material, light, camera, instance
//           or probe with its tl_*_init instead, which writes out the defaults and makes 0 mean 0.
// Pointers  What an argument points to is copied, or used during the call only. A TlLog's or TlAllocator's `user`
//           must last as long as the object that it was given to. Text is UTF-8 and ends with NUL. "For
//           tl_text_free" or "for tl_*_destroy" names the call that you free a result with.
// Items     tl_scene_add_* takes NULL for a handle that is not wanted. tl_scene_set_* replaces the whole item, and
//           keeps the old one on an error. What tl_scene_get_* points to lasts until the scene changes or the next get.
// Threads   Any thread may use an object; calls that take it as const may overlap. There is no global state, but for
//           the lock that TlHostDevice.guards_loader describes.
// Callbacks They must return, and must not use an object that was given to the call that they run in.
// Space     As in glTF: right-handed, +Y up, facing -Z. Matrices are column-major and colours linear.

#ifndef TILELIGHT_H
#define TILELIGHT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

// Gives 0 to a float field whose default is another number.
#define TL_ZERO 1e-30f

// The version of this header.
#define TL_VERSION_MAJOR 0

#define TL_VERSION_MINOR 1

#define TL_VERSION_PATCH 0

// The same as one number, for #if: 1.2.3 is 1002003.
#define TL_VERSION (((TL_VERSION_MAJOR * 1000000) + (TL_VERSION_MINOR * 1000)) + TL_VERSION_PATCH)

// For an item's `zeros`: a field that is 0 takes its default.
#define TL_ZERO_IS_DEFAULT 0

// For an item's `zeros`: every field means what it holds, so a value can be animated down to 0.
#define TL_ZERO_IS_ZERO 1514492495

// How many values TlHookContext.variant can have, for hosts that compile their shaders ahead of time.
#define TL_HOOK_VARIANT_COUNT 10

// How a call ended. Later versions may add errors.
typedef enum {
    TL_OK = 0,
    // An option's name or value is not one that exists.
    TL_ERROR_INVALID_OPTION = 1,
    // The options make no sense together, or the device cannot run them. The message has the nearest that work.
    TL_ERROR_REFUSED = 2,
    // An argument cannot be used: NULL, a wrong struct_size, a handle of another kind, or data that is not valid.
    TL_ERROR_INVALID_INPUT = 3,
    // The handle's item has been removed, or is in another scene.
    TL_ERROR_STALE_HANDLE = 4,
    // The item cannot be removed while another refers to it.
    TL_ERROR_IN_USE = 5,
    // A file cannot be read, understood or written.
    TL_ERROR_FILE = 6,
    // What was asked for is not there: a loader, a device, a feature of the library, or a frame's results.
    TL_ERROR_UNAVAILABLE = 7,
    // The scene or the target is larger than the device can address.
    TL_ERROR_DEVICE_LIMIT = 8,
    // Host or device memory ran out. The call can be tried again.
    TL_ERROR_OUT_OF_MEMORY = 9,
    // Destroy everything that was made on the device.
    TL_ERROR_DEVICE_LOST = 10,
    // The device did not finish its work in the time allowed.
    TL_ERROR_TIMEOUT = 11,
    // Any other failure of a Vulkan call.
    TL_ERROR_VULKAN = 12,
    // A bug in tilelight. Destroy the objects that the call was given.
    TL_ERROR_INTERNAL = 13,
} TlResult;

// What a scene holds.
typedef enum {
    TL_KIND_MESH = 1,
    TL_KIND_TEXTURE = 2,
    TL_KIND_MATERIAL = 3,
    TL_KIND_INSTANCE = 4,
    TL_KIND_LIGHT = 5,
    TL_KIND_CAMERA = 6,
    TL_KIND_PROBE = 7,
    TL_KIND_PARTICLES = 8,
    TL_KIND_CUSTOM_PASS = 9,
} TlKind;

// How view space maps to the picture. Except with a matrix, the width follows from the target's shape.
typedef enum {
    TL_PROJECTION_PERSPECTIVE = 0,
    TL_PROJECTION_ORTHOGRAPHIC = 1,
    TL_PROJECTION_MATRIX = 2,
} TlProjection;

// How a custom pass's colour meets the lit picture.
typedef enum {
    TL_BLEND_ADD = 0,
    TL_BLEND_MULTIPLY = 1,
    // It is laid over, premultiplied by its alpha.
    TL_BLEND_OVER = 2,
} TlCustomBlend;

// The shape of a light.
typedef enum {
    TL_LIGHT_POINT = 0,
    TL_LIGHT_SPOT = 1,
    TL_LIGHT_DIRECTIONAL = 2,
} TlLightKind;

// What a material's alpha means.
typedef enum {
    TL_ALPHA_OPAQUE = 0,
    // The surface is cut away where alpha is below the cutoff.
    TL_ALPHA_MASK = 1,
    TL_ALPHA_BLEND = 2,
} TlAlphaMode;

// What lies beyond a texture's edge.
typedef enum {
    TL_WRAP_REPEAT = 0,
    TL_WRAP_MIRROR = 1,
    TL_WRAP_CLAMP = 2,
} TlWrap;

// A built-in mesh, with normals, tangents and texture coordinates.
typedef enum {
    // From -1 to 1 in X and Y, facing +Z.
    TL_SHAPE_QUAD = 0,
    // From -1 to 1.
    TL_SHAPE_CUBE = 1,
    // Of radius 1.
    TL_SHAPE_SPHERE = 2,
} TlShape;

// What a mesh's indices describe.
typedef enum {
    // Three indices each, counter-clockwise from the front.
    TL_TOPOLOGY_TRIANGLES = 0,
    // Two indices each. They are one pixel wide.
    TL_TOPOLOGY_LINES = 1,
    // One index each. They cover one pixel.
    TL_TOPOLOGY_POINTS = 2,
    // No indices, and nothing is drawn. The box around the positions stands for geometry that the host draws in hooks.
    // Shadow maps are fitted around its instances, and the host's shaders can read their placements.
    TL_TOPOLOGY_STAND_IN = 3,
} TlTopology;

// How a texture's texels are read.
typedef enum {
    // RGBA bytes with sRGB colour: for base colour and emission.
    TL_TEXTURE_SRGB8 = 0,
    // Linear RGBA bytes: for everything else.
    TL_TEXTURE_LINEAR8 = 1,
    // Four floats: a colour, then a signed distance. The texels fill the cube from -1 to 1, in its units.
    TL_TEXTURE_DISTANCE_FIELD = 2,
} TlTextureFormat;

// A place in the frame where the host draws. Each is a pass of its own in plans and measurements. Every
// effect treats opaque geometry as it treats an instance if it is drawn in the G-buffer, shadow, guides, rerender and
// probe hooks. One shader serves them all, and each is called only in frames that have its pass.
typedef enum {
    // Into the G-buffer of "deferred" or "hybrid", writing depth. Include host_surface.glsl.
    TL_HOOK_GBUFFER = 0,
    // Onto the lit picture of "deferred" or "hybrid", with the G-buffer as input attachments and depth read-only.
    // Include gbuffer_read.glsl.
    TL_HOOK_AFTER_LIGHTING = 1,
    // Onto the lit picture after the blended meshes, with depth read-only. Include host_surface.glsl.
    TL_HOOK_TRANSPARENT = 2,
    // Onto the finished picture, with no depth.
    TL_HOOK_OVERLAY = 3,
    // Into the depth of each shadow map, with one call for each.
    TL_HOOK_SHADOW = 4,
    // Into the depth, velocity and glow strength that SSAO, motion blur, glow and small particles read.
    TL_HOOK_GUIDES = 5,
    // Into the multisampled picture of "msaa-rerender".
    TL_HOOK_RERENDER = 6,
    // Into each face of each reflection probe, with one call for each.
    TL_HOOK_PROBE = 7,
} TlHook;

// What a frame measures on the device.
typedef enum {
    // Timestamps around each pass.
    TL_MEASURE_TIME = 0,
    // No query is recorded.
    TL_MEASURE_NOTHING = 1,
    // Samples passed and the lighting counters. Counting slows the frame, so it is not timed.
    TL_MEASURE_COUNTS = 2,
    // As TL_MEASURE_COUNTS, and all that tl_renderer_traffic needs. Such a frame is slow, so take one on demand.
    TL_MEASURE_TRAFFIC = 3,
} TlMeasure;

// What the pixels of a picture hold.
typedef enum {
    // Four bytes: tone-mapped sRGB, and alpha.
    TL_PIXELS_SRGB8 = 0,
    // Three floats: linear radiance, with the exposure divided out.
    TL_PIXELS_RADIANCE = 1,
} TlPixelFormat;

// Every rendering option. Keys and values are those of the command line's flags.
typedef struct TlConfig TlConfig;

// A panorama, prepared as background, diffuse light and reflections. Scenes can share one.
typedef struct TlEnvironment TlEnvironment;

// An instance, device and queue.
typedef struct TlGpu TlGpu;

// A rendered picture.
typedef struct TlPicture TlPicture;

// Renders scenes: as a guest on the host's device, or offscreen on a TlGpu.
typedef struct TlRenderer TlRenderer;

// Everything to be rendered. Any number of renderers can draw one scene; each uploads only what changed.
typedef struct TlScene TlScene;

// Pipelines to be made for a renderer. Any number of threads can make them at once, while the renderer goes on
// recording. Each pipeline is the renderer's as soon as it is made.
typedef struct TlWarmUp TlWarmUp;

// One use of an image: one side of a barrier.
typedef struct {
    VkImageLayout layout;
    VkPipelineStageFlags stages;
    VkAccessFlags access;
} TlImageState;

// The depth that the option "keep-depth" stores. It is reversed: 0 is the background.
typedef struct {
    uint32_t struct_size;
    // It can be sampled, copied from and tested against. It has a layer for each view.
    VkImage image;
    // A view of the depth aspect. With two views it is an array.
    VkImageView view;
    // It may have a stencil aspect.
    VkFormat format;
    // Larger than the target under "ssaa", unless "resolve-kept" is on.
    uint32_t size[2];
    uint32_t samples;
    // How the frame leaves it, and how it must be when the next one starts.
    TlImageState state;
} TlKeptDepth;

// Why a call failed. A call that succeeds leaves it as it was.
typedef struct {
    TlResult result;
    // The VkResult, with TL_ERROR_VULKAN; else 0.
    int32_t vulkan_result;
    // One line that names the cause.
    char message[1024];
} TlError;

// The G-buffer's normals, which the option "keep-normals" stores. They are in view space, and mean nothing where depth
// is 0.
typedef struct {
    uint32_t struct_size;
    // It can be sampled and copied from. It has a layer for each view.
    VkImage image;
    // With two views it is an array.
    VkImageView view;
    VkFormat format;
    // Larger than the target under "ssaa", unless "resolve-kept" is on.
    uint32_t size[2];
    uint32_t samples;
    // How the frame leaves it, and how it must be when the next one starts.
    TlImageState state;
    // The value of the specialization constant NORMALS with which unpack_normal in gbuffer.glsl reads a texel.
    uint32_t packing;
} TlKeptNormals;

// Names one item of a scene; 0 is none. It knows its kind, and goes stale when the item is removed. Using one that
// is stale, of another kind or from another scene is an error.
typedef uint64_t TlHandle;

// An axis-aligned box. It is empty if `min` is above `max`.
typedef struct {
    double min[3];
    double max[3];
} TlBounds;

// A point of view. It looks along its own -Z with +Y up.
typedef struct {
    uint32_t struct_size;
    const char *name;
    double position[3];
    // The unit quaternion x, y, z, w that turns view space into world space. None by default.
    double rotation[4];
    TlProjection projection;
    // Perspective: the vertical field of view in radians; 50 degrees by default.
    double yfov;
    // Orthographic: half the height of the view; 1 by default.
    double half_height;
    // In perspective, 0.1 by default.
    double near_distance;
    // In perspective, infinite by default.
    double far_distance;
    // The host's own matrix from view space to Vulkan's clip space (Y down, depth 0 to 1): perspective or
    // orthographic, centred or not, reversed or not. Its planes are kept; the depth buffer is always reversed.
    float matrix[16];
    // TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    uint64_t zeros;
} TlCamera;

// A cube map that is drawn every frame and reflected by the instances that name it.
typedef struct {
    uint32_t struct_size;
    // Instances whose layers share a bit with the probe's are drawn into it. All by default.
    uint32_t layers;
    double position[3];
    // Surfaces outside this box reflect the environment instead.
    TlBounds bounds;
    // Keeps every instance out of it, whatever its layers.
    bool no_layers;
    // TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    uint64_t zeros;
} TlProbe;

// One round, unlit sprite that fades where it meets a surface.
typedef struct {
    double position[3];
    // Its size, and the depth over which it fades.
    float radius;
    // Radiance, and the opacity at its middle.
    float color[4];
} TlParticle;

// A group of soft particles. The particles of all groups are sorted together and blended after the transparent meshes.
typedef struct {
    uint32_t struct_size;
    size_t count;
    const TlParticle *particles;
} TlParticles;

// A user's shader that runs after lighting on one material or object. It needs the palette G-buffer.
typedef struct {
    uint32_t struct_size;
    // The pass's name in profiles and captures.
    const char *name;
    // Valid SPIR-V for Vulkan 1.1, from GLSL that includes custom.glsl and declares no resource of its own.
    const uint32_t *spirv;
    size_t spirv_words;
    // The same shader compiled with RATE defined as RATE_SAMPLE. Without it, frames whose samples are lit are refused.
    const uint32_t *multisampled_spirv;
    size_t multisampled_spirv_words;
    // A material or an instance.
    TlHandle target;
    TlCustomBlend blend;
    // Given to the shader.
    float parameters[4][4];
} TlCustomPass;

// A mesh with a material, placed in the world: one object.
typedef struct {
    uint32_t struct_size;
    TlHandle mesh;
    TlHandle material;
    // It may mirror, and scale unevenly. The identity by default.
    double world_from_object[16];
    // The probe that it reflects, where it is within that probe's bounds. It is never drawn into that probe.
    TlHandle probe;
    // It is drawn into each probe whose layers share a bit with the instance's. 1 by default.
    uint32_t layers;
    // Keeps it out of every probe, whatever its layers.
    bool no_layers;
    // Keeps it out of shadow maps.
    bool no_shadow;
    // TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    uint64_t zeros;
} TlInstance;

// A punctual light, in glTF's units.
typedef struct {
    uint32_t struct_size;
    TlLightKind kind;
    double position[3];
    // The direction that it shines in, of any length. -Z by default.
    float direction[3];
    // Colour times strength: candela, or lux for a directional light.
    float intensity[3];
    // The distance at which it has faded to nothing. Infinite by default; see TL_ZERO.
    float range;
    // Where a spot begins to fade, in radians from its axis.
    float inner_angle;
    // Where a spot's cone ends: at most pi / 2, and pi / 4 by default; see TL_ZERO.
    float outer_angle;
    // It casts no shadow even when shadows are on.
    bool no_shadow;
    // TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    uint64_t zeros;
} TlLight;

// A texture as a material uses it. By default it is trilinear and repeats.
// A slot of zeros has these defaults whatever its material's `zeros` is.
typedef struct {
    // 0 leaves the slot empty.
    TlHandle texture;
    // Which of the mesh's texture coordinates it takes: 0 or 1.
    uint32_t uv_set;
    // Transforms the texture coordinates: the U axis, the V axis and the offset. The identity by default.
    float transform[6];
    // Along U and V.
    TlWrap wrap[2];
    bool magnify_nearest;
    bool minify_nearest;
    bool mipmap_nearest;
    // Reads the largest level only.
    bool no_mipmaps;
} TlTextureSlot;

// glTF's metallic-roughness material. Each factor multiplies its texture.
typedef struct {
    uint32_t struct_size;
    const char *name;
    // Colour and alpha. Opaque white by default, which is when all four are 0.
    float base_color[4];
    float metallic;
    // 0 is as smooth as can be.
    float roughness;
    // Emitted radiance.
    float emissive[3];
    // Scales the normal map's X and Y. 1 by default; see TL_ZERO.
    float normal_scale;
    // How much of the occlusion texture applies to ambient light. 1 by default; see TL_ZERO.
    float occlusion_strength;
    // How strongly its bright parts glow when glow is on. 1 by default; see TL_ZERO.
    float glow;
    TlAlphaMode alpha_mode;
    // 0.5 by default; see TL_ZERO.
    float alpha_cutoff;
    // A cubic Bezier curve's control values, from facing to grazing, in place of the Fresnel term of reflections.
    // There is no curve if all four are -1, or by default.
    float fresnel[4];
    bool double_sided;
    // Shows the base colour as it is, with no light.
    bool unlit;
    TlTextureSlot base_color_texture;
    // Roughness in green, metallic in blue.
    TlTextureSlot metallic_roughness_texture;
    TlTextureSlot normal_texture;
    TlTextureSlot occlusion_texture;
    TlTextureSlot emissive_texture;
    // Where its red is above one half, the factors of `mask_material` apply.
    TlTextureSlot mask_texture;
    TlHandle mask_material;
    // Makes the surface the zero level of a TL_TEXTURE_DISTANCE_FIELD. Draw it with TL_SHAPE_CUBE.
    TlHandle distance_field;
    // From 0 to 1: the share of diffuse light that passes through instead, tinted by the base colour. Above 0 the
    // surface is thin glass, which keeps its reflections and does not refract.
    float transmission;
    // The optical depth of glass: what passes through is multiplied by exp(-absorption * the instance's scale).
    float absorption[3];
    // Multiplies the transmission by its red.
    TlTextureSlot transmission_texture;
    // Multiplies the absorption by its green. A material can have six textures at once.
    TlTextureSlot thickness_texture;
    // TL_ZERO_IS_DEFAULT or TL_ZERO_IS_ZERO. A call that fills the struct keeps this, and writes accordingly.
    uint64_t zeros;
} TlMaterial;

// One vertex attribute in a host's buffer.
typedef struct {
    // Made with VERTEX_BUFFER usage. VK_NULL_HANDLE leaves the attribute out.
    VkBuffer buffer;
    // Where the first vertex's value is, in bytes.
    uint64_t offset;
    // From one vertex to the next, in bytes.
    uint32_t stride;
    // Any float or normalized format. A renderer whose device cannot fetch it leaves the mesh out, with a warning.
    VkFormat format;
} TlHostStream;

// Triangles that are drawn from the host's buffers, with no copy. The buffers hold all that the indices reach, live
// until the last frame that drew them has finished, and have their writes visible to VERTEX_INPUT before each frame.
typedef struct {
    uint32_t struct_size;
    TlHostStream positions;
    TlHostStream normals;
    TlHostStream tangents;
    TlHostStream uvs[2];
    TlHostStream colors;
    // Made with INDEX_BUFFER usage.
    VkBuffer index_buffer;
    // Where the first index is, in bytes.
    uint64_t index_offset;
    // UINT16 or UINT32.
    VkIndexType index_type;
    uint32_t index_count;
    // A box around the positions, for culling.
    TlBounds bounds;
    // For a mesh that the host skins or morphs, the positions of a frame ago, in the same format and stride. Motion
    // blur reads them, except in a frame that is a cut. Set the mesh again in each frame that it deforms.
    TlHostStream previous_positions;
} TlHostMesh;

// Indexed triangles, lines or points. Each attribute but position may be NULL.
typedef struct {
    uint32_t struct_size;
    const char *name;
    uint32_t vertex_count;
    uint32_t index_count;
    const uint32_t *indices;
    // Three floats a vertex.
    const float *positions;
    // Three floats a vertex, of unit length. Without them each triangle is flat.
    const float *normals;
    // Four floats a vertex: a unit vector and the bitangent's sign.
    const float *tangents;
    // Two floats a vertex.
    const float *uvs[2];
    // RGBA from 0 to 1 that multiplies the base colour.
    const float *colors;
    // A material for each vertex, so that several share one draw. Each triangle takes the factors of its first
    // vertex's material, and the textures and modes of its instance's.
    const TlHandle *materials;
    // Buffers of the host's to draw from, in place of all the arrays.
    const TlHostMesh *host;
    // It applies to the host's buffers too.
    TlTopology topology;
} TlMesh;

// An image. Renderers make its mipmaps, and reduce it with a warning if it is larger than their device allows.
typedef struct {
    uint32_t struct_size;
    const char *name;
    TlTextureFormat format;
    uint32_t width;
    uint32_t height;
    // The number of slices in a distance field. 1 by default.
    uint32_t depth;
    // Row by row from the top, then slice by slice.
    const void *texels;
    // In place of all the above but the name: a filterable 2D colour view of the host's, sampled with no copy. It
    // lives until the last frame that used it has finished. During each frame it is in SHADER_READ_ONLY_OPTIMAL,
    // with writes visible to FRAGMENT_SHADER. As a normal map it may have two UNORM channels, as BC5 has.
    VkImageView host_view;
    // The format of `host_view`, or VK_FORMAT_UNDEFINED. With it, `width` and `height` are the view's too. They let
    // the texture's traffic be priced, and a normal map be SNORM.
    VkFormat host_format;
    // The mip levels of `host_view`, if its format is given. 1 by default.
    uint32_t host_levels;
} TlTexture;

// Is told how many steps of a long call are done. Any thread may call it, one at a time.
typedef struct {
    // May be NULL.
    void (*report)(void *user, size_t done, size_t total);
    void *user;
} TlProgress;

// Where warnings go, one line each. It is called on the thread of the call that found them.
typedef struct {
    // NULL drops them.
    void (*write)(void *user, const char *message);
    void *user;
} TlLog;

// How a scene's file is read.
typedef struct {
    uint32_t struct_size;
    // Refuses buffers and images that are outside this folder once links are followed.
    const char *asset_root;
    // The index or name of a scene. By default the file's own choice, else its first.
    const char *scene;
    // The index or name of a clip. By default all clips if no two drive the same property, else the first.
    const char *animation;
    TlProgress progress;
    // Gets what was skipped, replaced or clamped.
    TlLog log;
    // The index or name of a variant of KHR_materials_variants. By default each primitive has its own material.
    const char *variant;
} TlLoadOptions;

// What to enable on an instance and a device before a renderer is made on them.
typedef struct {
    uint32_t struct_size;
    // The least Vulkan version of the instance and of the device.
    uint32_t api_version;
    // Without these features the configuration is refused.
    VkPhysicalDeviceFeatures required_features;
    // Enable each of these features that the device has. They include the required ones, and serve every configuration.
    VkPhysicalDeviceFeatures optional_features;
    // Used if enabled; none is ever required. Each list ends with NULL, and its names last for good.
    const char *optional_instance_extensions[16];
    // With VK_EXT_subpass_merge_feedback, enable its feature too.
    const char *optional_device_extensions[16];
    // The members of VkPhysicalDevicePortabilitySubsetFeaturesKHR that shadows need. On a device that has
    // VK_KHR_portability_subset, such as MoltenVK's, enable that extension and these features.
    const char *portability_features[16];
    // The device extensions of dynamic rendering with local read. To offer it, enable these and the features
    // dynamicRendering, dynamicRenderingLocalRead and independentBlend, and set TlHostDevice.local_read.
    const char *local_read_extensions[16];
    // The device extensions of tl_renderer_begin_measuring_traffic. To offer it, enable these and the features
    // performanceCounterQueryPools and hostQueryReset, and set TlHostDevice.memory_counters.
    const char *memory_counter_extensions[16];
    // The configuration has two views. It is then refused unless Vulkan 1.1's multiview feature is enabled and
    // TlHostDevice.multiview is set.
    bool multiview;
} TlDeviceNeeds;

// What one buffer or image needs. Later versions may add fields.
typedef struct {
    // The object's debug name.
    const char *name;
    VkMemoryRequirements requirements;
    // The properties that the memory type must have. Host-visible memory must come mapped.
    VkMemoryPropertyFlags properties;
    // True for a buffer, false for an optimally tiled image.
    bool linear;
    // The buffer that the memory is for, or VK_NULL_HANDLE for an image. It is not yet bound, so it can be given to
    // vmaAllocateMemoryForBuffer or named in a VkMemoryDedicatedAllocateInfo. Keep to `requirements.memoryTypeBits`.
    VkBuffer buffer;
    // Likewise the image, or VK_NULL_HANDLE for a buffer.
    VkImage image;
} TlMemoryRequest;

// A part of a VkDeviceMemory. It overlaps no other, and stays valid and mapped until it is freed.
typedef struct {
    VkDeviceMemory memory;
    uint64_t offset;
    // The address of `offset`, if it is host-visible.
    void *mapped;
    // For the allocator's own use.
    uint64_t token;
} TlMemoryBlock;

// The host's own source of device memory. It is called on the threads that call the renderer.
typedef struct {
    uint32_t struct_size;
    // Fills `block` for one buffer or image. The renderer binds it.
    VkResult (*allocate)(void *user, const TlMemoryRequest *request, TlMemoryBlock *block);
    // Takes back a block that the device no longer uses.
    void (*release)(void *user, const TlMemoryBlock *block);
    void *user;
} TlAllocator;

// The host's device, and what it really enabled. The renderer uses nothing else and destroys none of it.
typedef struct {
    uint32_t struct_size;
    // Every Vulkan function is loaded through this.
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    // An instance of Vulkan 1.1 or later.
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    // The graphics family whose one queue runs the recorded frames.
    uint32_t queue_family;
    VkPhysicalDeviceFeatures features;
    // The extensions that are enabled on the instance and on the device.
    const char *const *extensions;
    uint32_t extension_count;
    // When frame n is recorded, frame n - frames_in_flight has finished. Up to 16; 2 by default.
    uint32_t frames_in_flight;
    // Gives all memory. By default gpu-allocator does.
    const TlAllocator *allocator;
    // Used for every pipeline.
    VkPipelineCache pipeline_cache;
    // Keeps transient attachments out of lazily allocated memory. Set it under RenderDoc.
    bool no_lazy_memory;
    // Gets the renderer's warnings, such as shadows past the budget and textures that were reduced.
    TlLog log;
    // All that TlDeviceNeeds.local_read_extensions describes is enabled. Otherwise frames use render pass objects.
    bool local_read;
    // VK_KHR_pipeline_executable_properties and its feature are enabled, and pipelines are to keep their statistics
    // for tl_renderer_shaders_json.
    bool shader_statistics;
    // All that TlDeviceNeeds.memory_counter_extensions describes is enabled.
    bool memory_counters;
    // The renderer starts no thread. Otherwise one assigns half of the lights when there are many.
    bool no_worker_thread;
    // The renderer's names and labels wait while another thread creates or destroys a TlGpu, which Khronos's loader
    // may not survive. That takes a process-wide lock. tl_gpu_host_device sets it.
    bool guards_loader;
    // The multiview feature is enabled, which the option "views" needs to be 2.
    bool multiview;
} TlHostDevice;

// What a pipeline must match under dynamic rendering, where all attachments of a render pass stay bound. Later
// versions may add fields.
typedef struct {
    // The number of bound colour attachments, and the length of each array here.
    uint32_t color_count;
    // For VkPipelineRenderingCreateInfo, as the next two are. Its viewMask is the context's view_mask.
    const VkFormat *color_formats;
    VkFormat depth_format;
    VkFormat stencil_format;
    // For VkRenderingAttachmentLocationInfo. NULL where each attachment's location is its index.
    const uint32_t *locations;
    // For VkRenderingInputAttachmentIndexInfo, in which stencil is unused. NULL where Vulkan's defaults apply.
    const uint32_t *input_indices;
    uint32_t depth_input_index;
} TlDynamicRendering;

// What a hook needs to build a pipeline and draw. The subpass is begun, viewport and scissor are set as dynamic
// state, and sets 0 and 1 and the push constants of `pipeline_layout` are bound. What it points to lasts until the
// callback returns. Later versions may add fields.
typedef struct {
    TlHook hook;
    // Draw into this. Do not end the subpass, nor begin an occlusion query.
    VkCommandBuffer command_buffer;
    // Changes whenever a pipeline built for this hook must be built again. Options and the target's format can
    // change it. What the scene holds cannot, unless it widens a palette G-buffer.
    uint64_t generation;
    // Null under dynamic rendering. The renderer owns it, and keeps it until `generation` changes: do not destroy it.
    VkRenderPass render_pass;
    uint32_t subpass;
    VkSampleCountFlagBits samples;
    // Of the colour attachments that the hook writes, by the location of their outputs.
    const VkFormat *color_formats;
    uint32_t color_format_count;
    // The size of the viewport.
    uint32_t size[2];
    // The layout that tilelight's GLSL expects. A host's own layout is compatible if it starts with `set_layouts`
    // and has `push_constants` as its only range.
    VkPipelineLayout pipeline_layout;
    VkDescriptorSetLayout set_layouts[2];
    // Its first 80 bytes, push.data, are free for the hook to overwrite.
    VkPushConstantRange push_constants;
    // The specialization constant of each id from 0 on. Shaders that include tilelight's GLSL need them all.
    const uint32_t *constants;
    uint32_t constant_count;
    // The view of the camera, or of the shadow map or the probe's face that this call is for.
    double view_from_world[16];
    // With jitter, and with depth reversed, so that GREATER passes what is nearer.
    float clip_from_view[16];
    // The value of the macro HOOK_VARIANT that the fragment shader is compiled with.
    uint32_t variant;
    // In TL_HOOK_PROBE, the tl_handle_index of the probe, and otherwise -1. Leave out what reflects this probe.
    int32_t probe;
    // For VkPipelineColorBlendStateCreateInfo. Hooks that do not write depth blend premultiplied colour. Under
    // dynamic rendering there is one for each bound attachment, and those that write nothing must stay so.
    const VkPipelineColorBlendAttachmentState *blend_attachments;
    uint32_t blend_attachment_count;
    // The hook's depth test, and whether it writes depth.
    const VkPipelineDepthStencilStateCreateInfo *depth_stencil;
    // It culls nothing, and has the depth bias of shadow casters in TL_HOOK_SHADOW.
    const VkPipelineRasterizationStateCreateInfo *rasterization;
    // Under dynamic rendering, what takes the place of `render_pass` and `subpass`. Otherwise NULL.
    const TlDynamicRendering *rendering;
    // The pNext of VkGraphicsPipelineCreateInfo: `rendering` as a chain of Vulkan's structures, or NULL.
    const void *pipeline_next;
    // 0, or 3 where each draw goes to two views. Shaders are then compiled with MULTIVIEW defined as 1.
    uint32_t view_mask;
    // The matrices of the second of two views. With one view they are the same as the first's.
    double second_view_from_world[16];
    float second_clip_from_view[16];
} TlHookContext;

// One frame to record.
typedef struct {
    uint32_t struct_size;
    // Which of the images given to tl_renderer_set_targets gets the picture.
    uint32_t target;
    // A primary command buffer that is recording, outside any render pass.
    VkCommandBuffer command_buffer;
    // The target's last use before this frame. By default it is new, or from a swapchain with a semaphore that is
    // waited for at COLOR_ATTACHMENT_OUTPUT.
    TlImageState arrives;
    // The target's next use. By default vkQueuePresentKHR.
    TlImageState leaves;
    TlMeasure measure;
    // This frame does not follow from the last: temporal history and motion are forgotten.
    bool cut;
    // Assigns lights to clusters even if none has moved, so that a profile of a still scene includes that work.
    bool reassign_lights;
    // Moves the picture right and down by this many pixels, for accumulating stills.
    float jitter[2];
    // Makes the target one tile of a picture of this size.
    uint32_t whole_size[2];
    // The pixel of the whole picture at the target's top left.
    int32_t tile_origin[2];
    // Called at each hook given to tl_renderer_set_hooks. May be NULL.
    void (*draw)(void *user, const TlHookContext *context);
    void *user;
    // The target has TRANSFER_SRC usage, so that TL_MEASURE_TRAFFIC can estimate its compression.
    bool target_is_copyable;
} TlFrame;

// The times or counts of one finished frame. What was not measured is -1, never 0.
typedef struct {
    uint32_t struct_size;
    uint32_t render_pass_count;
    uint32_t pass_count;
    // How many frames the renderer had recorded before this one.
    uint64_t frame;
    // From the start of the first render pass to the end of the last.
    double gpu_ms;
    // On the CPU: planning, and staging what changed in the scene.
    double upload_ms;
    // On the CPU: culling, sorting and batching objects, and placing shadow maps.
    double cull_ms;
    // On the CPU: culling lights and assigning them to clusters.
    double assign_ms;
    // On the CPU: recording commands, and making any pipeline that was missing.
    double record_ms;
    // With TL_MEASURE_COUNTS: how many times a surface was lit.
    double shaded_per_pixel;
    // With TL_MEASURE_COUNTS: how many lights were evaluated.
    double lights_evaluated_per_pixel;
    // With TL_MEASURE_COUNTS: how many of the evaluated lights were in range and cone.
    double lights_reaching_per_pixel;
    // With TL_MEASURE_COUNTS: samples passed times bytes read, blended and written; a model of a GPU without tiles.
    int64_t immediate_mode_bytes;
    // Scene data copied to the device: meshes, textures, and the instances and materials that changed.
    uint64_t uploaded_bytes;
    // Data made for this frame's views: visible lights, their lists, and draw lists.
    uint64_t streamed_bytes;
} TlMeasurements;

// One pass or render pass of a finished frame. What was not measured is -1, never 0.
typedef struct {
    uint32_t struct_size;
    // Draw calls, without a hook's.
    uint32_t draws;
    // When it began, counted from the frame's first timestamp.
    double start_ms;
    double gpu_ms;
    // Counted for a pass with TL_MEASURE_COUNTS, and never for a render pass.
    int64_t samples_passed;
    // It shares its render pass, so that on a tiler its time means little.
    bool approximate_on_tilers;
    char name[64];
    char render_pass[64];
} TlPassMeasurement;

// Device memory in use, as the driver's requirements give it.
typedef struct {
    uint32_t struct_size;
    // Attachments that are stored.
    uint64_t attachment_bytes;
    // Transient attachments in ordinary memory, where the device has no lazily allocated memory.
    uint64_t transient_bytes;
    // Transient attachments in lazily allocated memory, which a tiler need never back.
    uint64_t lazy_bytes;
    uint64_t mesh_bytes;
    // Textures and the environment.
    uint64_t texture_bytes;
    // Tables of instances and materials, and each frame's lights and lists.
    uint64_t buffer_bytes;
    // Staging buffers, which uploads are copied from.
    uint64_t staging_bytes;
} TlMemory;

// The ledger: a model of uncompressed memory traffic, in bytes a frame.
typedef struct {
    uint32_t struct_size;
    uint64_t attachment_load_bytes;
    // Store and resolve operations.
    uint64_t attachment_store_bytes;
    // Render targets read as textures.
    uint64_t sampled_target_bytes;
} TlBandwidth;

// The scenes that a warm-up prepares for, declared by example.
typedef struct {
    uint32_t struct_size;
    // Frames are recorded with TL_MEASURE_COUNTS or TL_MEASURE_TRAFFIC, which have pipelines of their own.
    bool is_counted;
    // Has one of each sort of thing that the scenes may have: of mesh, material and light, and an environment,
    // particles, a probe, a custom pass and a mirrored instance if they may have those. The scenes may have any
    // number of each or none, and draw any of the meshes with any of the materials. A whole level will do.
    const TlScene *sample;
    // Has the lights, environment, blended materials, particles and probes that the scenes are never without. Each
    // can halve the number of pipelines. It may be the sample itself, or NULL for an empty scene.
    const TlScene *least;
} TlSceneKind;

// How a device is opened.
typedef struct {
    uint32_t struct_size;
    // An index in tl_gpu_list_json, or part of a name in any case. By default the most capable.
    const char *device;
    // A file that pipelines are cached in. It may be missing, stale or damaged.
    const char *pipeline_cache;
    // By default the system's loader is used.
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    // How long a frame may take. By default a minute, or an hour on a software driver.
    uint32_t timeout_ms;
    // The validation layer with synchronization checks; TL_ERROR_UNAVAILABLE if it is missing.
    bool validate;
    // As `validate`, with the layer's best-practice checks too.
    bool best_practices;
    // Gets the layer's messages and the renderers' warnings.
    TlLog log;
    // Makes pipelines keep their compiler's statistics for tl_renderer_shaders_json, on a device that has any.
    bool shader_statistics;
} TlGpuOptions;

// The wall clock of one frame.
typedef struct {
    uint32_t struct_size;
    // Record, submit and wait.
    double frame_ms;
    // Record and submit.
    double cpu_ms;
} TlWallTimes;

// One whole picture to make.
typedef struct {
    uint32_t struct_size;
    // It may be larger than the device's limit.
    uint32_t width;
    uint32_t height;
    TlPixelFormat format;
    // Frames rendered before the last is read, for "temporal". 1 by default.
    uint32_t frames;
    // Jittered pictures averaged. 1 by default.
    uint32_t accumulate;
    // Tiles are at most this wide and high. By default the device's limit.
    uint32_t max_tile;
    TlProgress progress;
} TlStill;

// A picture's pixels, row after row from the top left. They last as long as it does.
typedef struct {
    uint32_t struct_size;
    uint32_t width;
    uint32_t height;
    TlPixelFormat format;
    const void *data;
} TlPixels;

// The bytes that a frame reads from memory and writes to it. Both are -1 where they are not known.
typedef struct {
    int64_t read_bytes;
    int64_t write_bytes;
} TlBytes;

// A frame's memory traffic by kind, priced for the option "gpu-model". The JSON says which kinds are modelled.
typedef struct {
    uint32_t struct_size;
    // The sum of the kinds, without framebuffer compression.
    TlBytes total;
    // The total with framebuffer compression estimated.
    TlBytes compressed;
    // Loads and stores of attachments, or all of their reads and writes on a GPU without tiles.
    TlBytes attachments;
    // Render targets read as textures.
    TlBytes targets;
    // Materials' textures and the environment.
    TlBytes textures;
    // Indices, vertices and instances.
    TlBytes geometry;
    // A tiler's transformed positions, varyings and polygon lists.
    TlBytes binning;
    // Lights and their lists.
    TlBytes lights;
    // Copies, clears and resolves outside render passes.
    TlBytes transfers;
} TlTraffic;

// What the host says of its targets, besides their format and size.
typedef struct {
    uint32_t struct_size;
    // The array layers of each image; 1 by default. A frame draws each of its "views" into a layer, from the first on,
    // and leaves any others alone.
    uint32_t layers;
    // The swapchain's preTransform: the identity, which is the default, or a rotation. The picture is drawn turned
    // clockwise by it. The targets' size stays that of their images, whose sides a quarter turn does not swap.
    VkSurfaceTransformFlagsKHR pre_transform;
} TlTargetOptions;

// The cameras of a frame whose option "views" is 2. If both are 0, the eyes lie to either side of the active camera,
// "eye-separation" apart.
typedef struct {
    TlHandle left;
    TlHandle right;
} TlEyes;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The depth of the last recorded frame. TL_ERROR_UNAVAILABLE unless that had "keep-depth" on.
TlResult tl_renderer_depth(const TlRenderer *renderer, TlKeptDepth *depth, TlError *error);

// The normals of the last recorded frame. TL_ERROR_UNAVAILABLE unless that had "keep-normals" on.
TlResult tl_renderer_normals(const TlRenderer *renderer, TlKeptNormals *normals, TlError *error);

// The TL_VERSION of the library that is loaded. It serves programs whose own is the same or lower.
uint32_t tl_version(void);

// Frees text that a call returned, unchanged. NULL is ignored, as by every tl_*_destroy.
void tl_text_free(char *text);

// Copies `original`, or makes the defaults if that is NULL.
TlResult tl_config_create(const TlConfig *original, TlConfig **config, TlError *error);

// Frees a configuration. Renderers keep copies of their own.
void tl_config_destroy(TlConfig *config);

// Sets one option, such as "aa" to "msaa-edge". Case is ignored, and hyphens and underscores are the same.
// "environment" only names a file for the commands, and a renderer warns of it: use tl_scene_set_environment.
TlResult tl_config_set(TlConfig *config, const char *key, const char *value, TlError *error);

// One option's value, for tl_text_free.
TlResult tl_config_get(const TlConfig *config, const char *key, char **value, TlError *error);

// Decides each "auto" that needs no device, and resets the options that have no effect. Fails with
// TL_ERROR_REFUSED if they make no sense together.
TlResult tl_config_resolve(TlConfig *config, TlError *error);

// Every option as one JSON object, for tl_text_free.
TlResult tl_config_json(const TlConfig *config, char **json, TlError *error);

// What this library offers, for tl_text_free: {version, files, builtin_scenes[], options[] of {key, help, choices[]}}.
TlResult tl_library_json(char **json, TlError *error);

// The item's place among those of its kind: the object or material index that the palette G-buffer holds.
uint32_t tl_handle_index(TlHandle handle);

// Copies `original`, whose handles name the same items in the copy, or makes an empty scene if that is NULL.
TlResult tl_scene_create(const TlScene *original, TlScene **scene, TlError *error);

// Frees a scene. Safe while frames that drew it are in flight.
void tl_scene_destroy(TlScene *scene);

// Takes out an item of any kind. Safe while frames that drew it are in flight.
TlResult tl_scene_remove(TlScene *scene, TlHandle item, TlError *error);

// Counts the items of one kind, and writes the first `capacity` of their handles. `items` may be NULL.
TlResult tl_scene_list(const TlScene *scene,
                       TlKind kind,
                       TlHandle *items,
                       size_t capacity,
                       size_t *count,
                       TlError *error);

// Chooses the camera that the scene is seen through.
TlResult tl_scene_use_camera(TlScene *scene, TlHandle camera, TlError *error);

// The camera in use: the one chosen, else the first. With none it is 0, and the scene is framed whole.
TlResult tl_scene_active_camera(const TlScene *scene, TlHandle *camera, TlError *error);

// The box around every instance.
TlResult tl_scene_bounds(const TlScene *scene, TlBounds *bounds, TlError *error);

// Merges instances that share textures into one draw, with the material in the vertex. Their handles go stale.
// `saved` gets the number of draws saved.
TlResult tl_scene_merge_meshes(TlScene *scene, size_t *saved, TlError *error);

// Adds coloured point lights through the scene's bounds, of which about ten reach each point.
TlResult tl_scene_scatter_lights(TlScene *scene, size_t count, uint64_t seed, TlError *error);

// Sets the surroundings, or removes them if `environment` is NULL.
TlResult tl_scene_set_environment(TlScene *scene, const TlEnvironment *environment, TlError *error);

// The surroundings, for tl_environment_destroy. TL_ERROR_UNAVAILABLE if there are none.
TlResult tl_scene_get_environment(const TlScene *scene, TlEnvironment **environment, TlError *error);

// Prepares an equirectangular panorama of RGB radiance, row by row from the top (+Y), with -Z in the middle.
TlResult tl_environment_create(uint32_t width,
                               uint32_t height,
                               const float *radiance,
                               TlEnvironment **environment,
                               TlError *error);

// A neutral grey studio with soft lights and a mean radiance of about 1.
TlResult tl_environment_studio(TlEnvironment **environment, TlError *error);

// Frees an environment. Scenes that use it keep it alive.
void tl_environment_destroy(TlEnvironment *environment);

// Writes the defaults: a perspective camera at the origin.
// `size` is sizeof(TlCamera). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
TlResult tl_camera_init(TlCamera *camera, size_t size, TlError *error);

// A perspective camera at `eye` that faces `target` with +Y up. Its near plane is a thousandth of the way there.
TlResult tl_camera_look_at(const double eye[3], const double target[3], TlCamera *camera, TlError *error);

// A camera, in front and a little above, that sees all of `bounds` in a picture whose width / height is `aspect`.
TlResult tl_camera_framing(const TlBounds *bounds, double aspect, TlCamera *camera, TlError *error);

// Adds a camera.
TlResult tl_scene_add_camera(TlScene *scene, const TlCamera *camera, TlHandle *handle, TlError *error);

// Moves or changes a camera.
TlResult tl_scene_set_camera(TlScene *scene, TlHandle handle, const TlCamera *camera, TlError *error);

// Reads a camera.
TlResult tl_scene_get_camera(TlScene *scene, TlHandle handle, TlCamera *camera, TlError *error);

// Writes the defaults: a probe at the origin that sees every layer, and has yet to be given its bounds.
// `size` is sizeof(TlProbe). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
TlResult tl_probe_init(TlProbe *probe, size_t size, TlError *error);

// Adds a probe.
TlResult tl_scene_add_probe(TlScene *scene, const TlProbe *probe, TlHandle *handle, TlError *error);

// Moves or changes a probe.
TlResult tl_scene_set_probe(TlScene *scene, TlHandle handle, const TlProbe *probe, TlError *error);

// Reads a probe.
TlResult tl_scene_get_probe(TlScene *scene, TlHandle handle, TlProbe *probe, TlError *error);

// Adds a group of particles.
TlResult tl_scene_add_particles(TlScene *scene, const TlParticles *particles, TlHandle *handle, TlError *error);

// Replaces a group's particles.
TlResult tl_scene_set_particles(TlScene *scene, TlHandle handle, const TlParticles *particles, TlError *error);

// Reads a group of particles.
TlResult tl_scene_get_particles(TlScene *scene, TlHandle handle, TlParticles *particles, TlError *error);

// Adds a custom pass.
TlResult tl_scene_add_custom_pass(TlScene *scene, const TlCustomPass *custom_pass, TlHandle *handle, TlError *error);

// Changes a custom pass.
TlResult tl_scene_set_custom_pass(TlScene *scene, TlHandle handle, const TlCustomPass *custom_pass, TlError *error);

// Reads a custom pass.
TlResult tl_scene_get_custom_pass(TlScene *scene, TlHandle handle, TlCustomPass *custom_pass, TlError *error);

// Writes the defaults: an object at the origin, in layer 1, that has yet to be given its mesh and material.
// `size` is sizeof(TlInstance). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
TlResult tl_instance_init(TlInstance *instance, size_t size, TlError *error);

// Adds an object.
TlResult tl_scene_add_instance(TlScene *scene, const TlInstance *instance, TlHandle *handle, TlError *error);

// Moves or changes an object.
TlResult tl_scene_set_instance(TlScene *scene, TlHandle handle, const TlInstance *instance, TlError *error);

// Reads an object.
TlResult tl_scene_get_instance(TlScene *scene, TlHandle handle, TlInstance *instance, TlError *error);

// Writes the defaults: a point light at the origin, with no intensity and an infinite range.
// `size` is sizeof(TlLight). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
TlResult tl_light_init(TlLight *light, size_t size, TlError *error);

// Adds a light.
TlResult tl_scene_add_light(TlScene *scene, const TlLight *light, TlHandle *handle, TlError *error);

// Moves or changes a light.
TlResult tl_scene_set_light(TlScene *scene, TlHandle handle, const TlLight *light, TlError *error);

// Reads a light.
TlResult tl_scene_get_light(TlScene *scene, TlHandle handle, TlLight *light, TlError *error);

// Writes the defaults: an opaque white dielectric of roughness one half, with no textures.
// `size` is sizeof(TlMaterial). It sets `struct_size`, and `zeros` to TL_ZERO_IS_ZERO.
TlResult tl_material_init(TlMaterial *material, size_t size, TlError *error);

// Adds a material.
TlResult tl_scene_add_material(TlScene *scene, const TlMaterial *material, TlHandle *handle, TlError *error);

// Changes a material.
TlResult tl_scene_set_material(TlScene *scene, TlHandle handle, const TlMaterial *material, TlError *error);

// Reads a material.
TlResult tl_scene_get_material(TlScene *scene, TlHandle handle, TlMaterial *material, TlError *error);

// Adds a built-in mesh.
TlResult tl_scene_add_shape(TlScene *scene, TlShape shape, TlHandle *handle, TlError *error);

// Adds a mesh.
TlResult tl_scene_add_mesh(TlScene *scene, const TlMesh *mesh, TlHandle *handle, TlError *error);

// Replaces a mesh, for every instance of it.
TlResult tl_scene_set_mesh(TlScene *scene, TlHandle handle, const TlMesh *mesh, TlError *error);

// Reads a mesh, without copying its vertices.
TlResult tl_scene_get_mesh(TlScene *scene, TlHandle handle, TlMesh *mesh, TlError *error);

// Adds a texture.
TlResult tl_scene_add_texture(TlScene *scene, const TlTexture *texture, TlHandle *handle, TlError *error);

// Replaces an image with an image, or a distance field with a distance field.
TlResult tl_scene_set_texture(TlScene *scene, TlHandle handle, const TlTexture *texture, TlError *error);

// Reads a texture. One that was loaded compressed is given as the RGBA bytes of its first level.
TlResult tl_scene_get_texture(TlScene *scene, TlHandle handle, TlTexture *texture, TlError *error);

// Makes a built-in scene: "lights", "showcase" or "cards". Sets the options that it is meant to be seen with in
// `config`, which may be NULL.
TlResult tl_scene_load_builtin(const char *name, TlConfig *config, TlScene **scene, TlError *error);

// Loads a .gltf or .glb file, posed at time 0. `options` may be NULL. As with every call that takes a path, a
// library without the `files` feature returns TL_ERROR_UNAVAILABLE.
TlResult tl_scene_load(const char *path, const TlLoadOptions *options, TlScene **scene, TlError *error);

// Poses a built-in or loaded scene as it is at `seconds`. Items that have been removed are passed over.
TlResult tl_scene_animate(TlScene *scene, double seconds, TlError *error);

// The length of one loop of a loaded file's animation; else 0.
TlResult tl_scene_duration(const TlScene *scene, double *seconds, TlError *error);

// Loads an equirectangular panorama from an .hdr or .exr file.
TlResult tl_environment_load(const char *path, TlEnvironment **environment, TlError *error);

// Sets the options that a TOML file names. On an error the configuration is unchanged.
TlResult tl_config_load(TlConfig *config, const char *path, TlError *error);

// Writes a TOML file that tl_config_load and `--config` read, whole or not at all.
TlResult tl_config_save(const TlConfig *config, const char *path, TlError *error);

// Writes TL_PIXELS_SRGB8 to a .png or TL_PIXELS_RADIANCE to an .exr, whole or not at all.
TlResult tl_picture_save(const TlPicture *picture, const char *path, TlError *error);

// What `config` needs, and what a renderer would use. Ask before the device exists.
TlResult tl_device_needs(const TlConfig *config, TlDeviceNeeds *needs, TlError *error);

// A renderer that records into the host's command buffers. It never submits and never waits for the device.
TlResult tl_renderer_create(const TlHostDevice *host, const TlConfig *config, TlRenderer **renderer, TlError *error);

// A renderer on the same TlHostDevice as `other`, which shares meshes and textures with `other` and with all that it
// shares with. They must record one at a time, and all that they record be submitted in that order to one queue. Any
// of them can be destroyed first. tl_renderer_memory gives the memory of them all.
TlResult tl_renderer_create_sharing(const TlRenderer *other,
                                    const TlConfig *config,
                                    TlRenderer **renderer,
                                    TlError *error);

// Frees a renderer. Every frame that it recorded into the host's command buffers must have finished.
void tl_renderer_destroy(TlRenderer *renderer);

// Changes the options. Safe while frames are in flight. On an error the old options stay.
TlResult tl_renderer_set_config(TlRenderer *renderer, const TlConfig *config, TlError *error);

// The options in force, for tl_config_destroy.
TlResult tl_renderer_get_config(const TlRenderer *renderer, TlConfig **config, TlError *error);

// The images that frames are drawn into, with COLOR_ATTACHMENT usage and one sample. A float format gets exposed
// radiance, with no tone curve. Safe while frames are in flight; keep earlier images until their frames end.
TlResult tl_renderer_set_targets(TlRenderer *renderer,
                                 VkFormat format,
                                 uint32_t width,
                                 uint32_t height,
                                 const VkImage *images,
                                 uint32_t image_count,
                                 TlError *error);

// Makes room in the frame for these hooks, and no others.
TlResult tl_renderer_set_hooks(TlRenderer *renderer, const TlHook *hooks, uint32_t hook_count, TlError *error);

// Records about 16 MiB of a large scene's uploads ahead of its next frame, which keeps staging memory small. While
// `recorded` comes back true, submit the command buffer, wait for it and call this again. When it is false nothing was
// recorded, and the frame does the rest.
TlResult tl_renderer_record_uploads(TlRenderer *renderer,
                                    const TlScene *scene,
                                    VkCommandBuffer command_buffer,
                                    bool *recorded,
                                    TlError *error);

// Records one frame, uploads included. Submit every recorded frame once, in order, to one queue, or cancel it; the one
// frames_in_flight before this must have finished. On an error nothing was recorded.
TlResult tl_renderer_record(TlRenderer *renderer, const TlScene *scene, const TlFrame *frame, TlError *error);

// Takes back the latest recorded frame or portion of uploads, whose command buffer must never be submitted. The next
// frame is what it would have been without that one, uploads, history and motion included; give a `cut` again. Call it
// before the renderer records again or is told that all has finished, and after cancelling any later recording of a
// renderer that shares with it.
TlResult tl_renderer_cancel(TlRenderer *renderer, TlError *error);

// Says that every recorded frame has finished: their measurements are read and what they held is freed.
TlResult tl_renderer_all_finished(TlRenderer *renderer, TlError *error);

// The measurements of the latest frame known to have finished. TL_ERROR_UNAVAILABLE until there is such a frame.
TlResult tl_renderer_measurements(const TlRenderer *renderer, TlMeasurements *measured, TlError *error);

// One pass of the latest finished frame, in the order of the plan.
TlResult tl_renderer_pass(const TlRenderer *renderer, uint32_t index, TlPassMeasurement *measured, TlError *error);

// One render pass of the latest finished frame, with its load and store operations.
TlResult tl_renderer_render_pass(const TlRenderer *renderer,
                                 uint32_t index,
                                 TlPassMeasurement *measured,
                                 TlError *error);

// Device memory in use.
TlResult tl_renderer_memory(const TlRenderer *renderer, TlMemory *memory, TlError *error);

// The ledger of the last recorded frame. TL_ERROR_UNAVAILABLE until there is one.
TlResult tl_renderer_bandwidth(const TlRenderer *renderer, TlBandwidth *bandwidth, TlError *error);

// The last recorded frame's plan, as `tilelight plan --json` gives it. Free it with tl_text_free.
TlResult tl_renderer_plan_json(const TlRenderer *renderer, char **json, TlError *error);

// The driver's statistics of the shaders that the last recorded frame draws with, as a JSON array, for tl_text_free.
// TL_ERROR_UNAVAILABLE unless the device was opened with `shader_statistics`, and its driver has any.
TlResult tl_renderer_shaders_json(const TlRenderer *renderer, char **json, TlError *error);

// The plan that a frame would have on this renderer's device, for tl_text_free. Nothing is kept.
TlResult tl_renderer_preview_json(const TlRenderer *renderer,
                                  const TlConfig *config,
                                  const TlScene *scene,
                                  VkFormat format,
                                  uint32_t width,
                                  uint32_t height,
                                  char **json,
                                  TlError *error);

// The plan for an 8-bit sRGB target on a device that can do everything, for tl_text_free.
TlResult tl_plan_json(const TlConfig *config,
                      const TlScene *scene,
                      uint32_t width,
                      uint32_t height,
                      char **json,
                      TlError *error);

// Has the GPU's counters read around each render pass of the next frame, and takes the device's profiling lock.
// Afterwards begin a command buffer without ONE_TIME_SUBMIT, and record one frame with TL_MEASURE_NOTHING. Submit it
// `counter_passes` times, each with its index in a VkPerformanceQuerySubmitInfoKHR, and wait each time. Then reset it.
// TL_ERROR_UNAVAILABLE without TlHostDevice.memory_counters, or if the driver has no such counters or refuses the lock.
TlResult tl_renderer_begin_measuring_traffic(TlRenderer *renderer, uint32_t *counter_passes, TlError *error);

// Releases the profiling lock, even if it fails. It gives the measured frame's plan, for tl_text_free, in which the
// "traffic" of the frame and of each render pass has "measured" set.
TlResult tl_renderer_end_measuring_traffic(TlRenderer *renderer, char **json, TlError *error);

// Lists every pipeline that `config` can need for this kind of scene, with the hooks and the format of target that are
// set now, for tl_warm_up_destroy. It compiles nothing. Once the list has been run, recording such frames makes no
// pipeline. `config` need not be the one in force, and the renderer keeps the pipelines of all its warm-ups. A frame
// never waits for a warm-up: it makes what it lacks, and logs a warning.
TlResult tl_renderer_warm_up(TlRenderer *renderer,
                             const TlConfig *config,
                             const TlSceneKind *kind,
                             TlWarmUp **warm_up,
                             TlError *error);

// Makes pipelines until none is left to begin. `progress` may be NULL, and is called on this thread after each. After
// an error the call can be tried again.
TlResult tl_warm_up_run(const TlWarmUp *warm_up, const TlProgress *progress, TlError *error);

// Makes one pipeline. `made` is false if none was left to begin, though other threads may still be at work.
TlResult tl_warm_up_step(const TlWarmUp *warm_up, bool *made, TlError *error);

// How many pipelines have been made, of how many. The renderer is warm once they are equal. Either may be NULL.
TlResult tl_warm_up_progress(const TlWarmUp *warm_up, size_t *done, size_t *total, TlError *error);

// Frees a warm-up, finished or not. It may outlive its renderer, but not the device.
void tl_warm_up_destroy(TlWarmUp *warm_up);

// The devices that can render and what each supports, as a JSON array, for tl_text_free.
TlResult tl_gpu_list_json(char **json, TlError *error);

// Opens a device, with all that any configuration would use of it. `options` may be NULL.
TlResult tl_gpu_create(const TlGpuOptions *options, TlGpu **gpu, TlError *error);

// Frees a TlGpu. Its offscreen renderers keep the device open; if none is left, any object that leaked is logged.
void tl_gpu_destroy(TlGpu *gpu);

// What the device is and can do, as one object of tl_gpu_list_json, for tl_text_free.
TlResult tl_gpu_info_json(const TlGpu *gpu, char **json, TlError *error);

// The device, for tl_renderer_create. Valid while `gpu` lives.
TlResult tl_gpu_host_device(const TlGpu *gpu, TlHostDevice *host, TlError *error);

// A renderer with a target of its own, which submits and waits by itself. It takes the tl_offscreen_* calls, and
// those of tl_renderer_* that set options or read results.
TlResult tl_offscreen_create(const TlGpu *gpu,
                             const TlConfig *config,
                             uint32_t width,
                             uint32_t height,
                             TlPixelFormat format,
                             TlRenderer **renderer,
                             TlError *error);

// Changes the target. On an error the old one stays.
TlResult tl_offscreen_resize(TlRenderer *renderer,
                             uint32_t width,
                             uint32_t height,
                             TlPixelFormat format,
                             TlError *error);

// Renders one frame and waits. An exposure of "auto" is taken as 1. `times` may be NULL.
TlResult tl_offscreen_frame(TlRenderer *renderer,
                            const TlScene *scene,
                            TlMeasure measure,
                            TlWallTimes *times,
                            TlError *error);

// Reads back the last frame, for tl_picture_destroy.
TlResult tl_offscreen_picture(TlRenderer *renderer, TlPicture **picture, TlError *error);

// The exposure that suits the scene.
TlResult tl_offscreen_meter(TlRenderer *renderer, const TlScene *scene, float *exposure, TlError *error);

// A whole picture, for tl_picture_destroy: meters if the exposure is "auto", converges, accumulates, and tiles
// what is too large.
TlResult tl_offscreen_still(TlRenderer *renderer,
                            const TlScene *scene,
                            const TlStill *still,
                            TlPicture **picture,
                            TlError *error);

// Points at a picture's pixels.
TlResult tl_picture_pixels(const TlPicture *picture, TlPixels *pixels, TlError *error);

// Frees a picture and its pixels.
void tl_picture_destroy(TlPicture *picture);

// The traffic of the latest finished frame that had TL_MEASURE_TRAFFIC. TL_ERROR_UNAVAILABLE if there is none, or if
// the options or targets have since changed the passes.
TlResult tl_renderer_traffic(const TlRenderer *renderer, TlTraffic *traffic, TlError *error);

// The plan of the frame that tl_renderer_traffic describes, with the "traffic" of each render pass and the
// "traffic_details", for tl_text_free.
TlResult tl_renderer_traffic_json(const TlRenderer *renderer, char **json, TlError *error);

// Renders an untimed frame that counts its traffic, and waits. It leaves no picture. `traffic` may be NULL.
TlResult tl_offscreen_traffic(TlRenderer *renderer, const TlScene *scene, TlTraffic *traffic, TlError *error);

// As tl_renderer_set_targets, for images that have layers or are pre-rotated. `options` may be NULL.
TlResult tl_renderer_set_targets_with(TlRenderer *renderer,
                                      VkFormat format,
                                      uint32_t width,
                                      uint32_t height,
                                      const VkImage *images,
                                      uint32_t image_count,
                                      const TlTargetOptions *options,
                                      TlError *error);

// Chooses the cameras of the two eyes.
TlResult tl_scene_use_eyes(TlScene *scene, TlEyes eyes, TlError *error);

// The cameras of the two eyes. Both are 0 unless they were chosen and neither has been removed.
TlResult tl_scene_eyes(const TlScene *scene, TlEyes *eyes, TlError *error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TILELIGHT_H */
