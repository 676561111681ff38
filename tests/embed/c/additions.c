// Uses what the C API has gained since the release. tests/release/c calls all the rest. It runs on SwiftShader, which
// has local read.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tilelight.h>

#include "check.h"
#include "host.h"

static bool is_listed(const char *const *names, const char *name) {
    while (*names && strcmp(*names, name)) names++;
    return *names != NULL;
}

static void device_needs(const TlConfig *config) {
    TlDeviceNeeds needs = {.struct_size = sizeof needs};
    OK(tl_device_needs(config, &needs, &error));
    CHECK(is_listed(needs.portability_features, "mutableComparisonSamplers"));
    CHECK(is_listed(needs.local_read_extensions, "VK_KHR_dynamic_rendering_local_read"));
    CHECK(is_listed(needs.memory_counter_extensions, "VK_KHR_performance_query"));
    CHECK(needs.optional_features.textureCompressionBC && needs.optional_features.textureCompressionASTC_LDR);
}

static void lean_preset(void) {
    TlConfig *config;
    char *size;
    OK(tl_config_create(NULL, &config, &error));
    OK(tl_config_set(config, "preset", "lean", &error));
    OK(tl_config_set(config, "ssao", "on", &error));
    OK(tl_config_resolve(config, &error));
    OK(tl_config_get(config, "guide-size", &size, &error));
    CHECK(strcmp(size, "half") == 0);
    tl_text_free(size);
    tl_config_destroy(config);
}

static void glass_and_lines(TlScene *scene) {
    TlMaterial glass = {.struct_size = sizeof glass, .transmission = 0.75f, .absorption = {1, 2, 3}};
    TlMaterial material = {.struct_size = sizeof material};
    TlHandle handle;
    OK(tl_scene_add_material(scene, &glass, &handle, &error));
    OK(tl_scene_get_material(scene, handle, &material, &error));
    CHECK(material.transmission == 0.75f && material.absorption[2] == 3);

    // A program that was built before there was glass has other data where those fields now are.
    glass.struct_size = offsetof(TlMaterial, transmission);
    OK(tl_scene_set_material(scene, handle, &glass, &error));
    OK(tl_scene_get_material(scene, handle, &material, &error));
    CHECK(material.transmission == 0 && material.absorption[2] == 0);

    TlMesh line = {
        .struct_size = sizeof line,
        .vertex_count = 2,
        .positions = (float[]){0, 0, 0, 1, 0, 0},
        .index_count = 2,
        .indices = (uint32_t[]){0, 1},
        .topology = TL_TOPOLOGY_LINES,
    };
    TlMesh mesh = {.struct_size = sizeof mesh};
    OK(tl_scene_add_mesh(scene, &line, &handle, &error));
    OK(tl_scene_get_mesh(scene, handle, &mesh, &error));
    CHECK(mesh.topology == TL_TOPOLOGY_LINES);
}

// The view is never drawn with, so any handle will do.
static void described_view(void) {
    TlScene *scene;
    TlHandle handle;
    TlTexture view = {.struct_size = sizeof view, .host_view = (VkImageView)1, .width = 8, .height = 4};
    TlTexture read = {.struct_size = sizeof read};
    view.host_format = VK_FORMAT_BC5_SNORM_BLOCK;
    view.host_levels = 4;
    OK(tl_scene_create(NULL, &scene, &error));
    OK(tl_scene_add_texture(scene, &view, &handle, &error));
    OK(tl_scene_get_texture(scene, handle, &read, &error));
    CHECK(read.host_format == view.host_format && read.host_levels == 4 && read.width == 8 && read.height == 4);
    view.host_levels = 5;
    CHECK(tl_scene_add_texture(scene, &view, NULL, &error) != TL_OK && strstr(error.message, "5 mip levels"));
    tl_scene_destroy(scene);
}

// SwiftShader has no counters.
static void no_memory_counters(const TlHostDevice *host, const TlConfig *config) {
    TlRenderer *guest;
    uint32_t passes;
    char *json;
    OK(tl_renderer_create(host, config, &guest, &error));
    CHECK(!host->memory_counters && tl_renderer_begin_measuring_traffic(guest, &passes, &error) == TL_ERROR_UNAVAILABLE);
    CHECK(tl_renderer_end_measuring_traffic(guest, &json, &error) != TL_OK && strstr(error.message, "no frame"));
    tl_renderer_destroy(guest);
}

// The default frame stores its target of 8 x 8 pixels, and no other attachment.
static void traffic(TlRenderer *renderer, const TlScene *scene) {
    TlTraffic counted = {.struct_size = sizeof counted}, again = {.struct_size = sizeof again};
    char *json;
    CHECK(tl_renderer_traffic(renderer, &counted, &error) == TL_ERROR_UNAVAILABLE);
    OK(tl_offscreen_traffic(renderer, scene, &counted, &error));
    CHECK(counted.attachments.read_bytes == 0 && counted.attachments.write_bytes == 8 * 8 * 4);
    CHECK(counted.geometry.read_bytes > 0 && counted.total.read_bytes >= counted.geometry.read_bytes);

    OK(tl_offscreen_frame(renderer, scene, TL_MEASURE_TRAFFIC, NULL, &error));
    OK(tl_renderer_traffic(renderer, &again, &error));
    CHECK(again.geometry.read_bytes == counted.geometry.read_bytes);
    OK(tl_renderer_traffic_json(renderer, &json, &error));
    CHECK(strstr(json, "\"traffic_details\"") != NULL);
    tl_text_free(json);
}

// What a guest answers when it is asked for a plan with dynamic rendering.
static TlResult plan_dynamic(const TlHostDevice *host, const TlConfig *config, const TlScene *scene) {
    TlConfig *dynamic;
    TlRenderer *guest;
    char *json;
    OK(tl_config_create(config, &dynamic, &error));
    OK(tl_config_set(dynamic, "api", "dynamic", &error));
    OK(tl_renderer_create(host, config, &guest, &error));
    TlResult result = tl_renderer_preview_json(guest, dynamic, scene, VK_FORMAT_R8G8B8A8_SRGB, 8, 8, &json, &error);
    if (result == TL_OK) {
        CHECK(strstr(json, "\"api\":\"dynamic\"") != NULL);
        tl_text_free(json);
    }
    tl_renderer_destroy(guest);
    tl_config_destroy(dynamic);
    return result;
}

// The frame binds the light buffer, the normal, the albedo and the target, and the overlay writes only the last.
static void check_overlay(void *calls, const TlHookContext *context) {
    const TlDynamicRendering *rendering = context->rendering;
    CHECK(context->hook == TL_HOOK_OVERLAY && context->render_pass == VK_NULL_HANDLE && context->probe == -1);
    CHECK(rendering && rendering->color_count == 4 && context->blend_attachment_count == 4);
    CHECK(rendering->color_formats[3] == HOST_FORMAT && rendering->depth_format == VK_FORMAT_D32_SFLOAT);
    CHECK(rendering->locations[0] == VK_ATTACHMENT_UNUSED && rendering->locations[3] == 0);
    CHECK(rendering->input_indices[0] == 0 && rendering->depth_input_index == VK_ATTACHMENT_UNUSED);
    CHECK(!context->blend_attachments[0].colorWriteMask && context->blend_attachments[3].blendEnable);
    CHECK(!context->depth_stencil->depthTestEnable && !context->rasterization->depthBiasEnable);

    int links = 0, with_formats = 0;
    for (const VkBaseInStructure *next = context->pipeline_next; next; next = next->pNext, links++) {
        if (next->sType != VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO) continue;
        with_formats += ((const VkPipelineRenderingCreateInfo *)next)->pColorAttachmentFormats[3] == HOST_FORMAT;
    }
    CHECK(links == 3 && with_formats == 1);
    ++*(int *)calls;
}

// The frame is only recorded.
static void hook_under_dynamic_rendering(const TlHostDevice *device, const TlScene *scene) {
    Host host = {.physical_device = device->physical_device, .device = device->device};
    VkImageCreateInfo image = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = HOST_FORMAT,
        .extent = {8, 8, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
    };
    VkMemoryRequirements needs;
    CHECK(!vkCreateImage(host.device, &image, NULL, &host.image));
    vkGetImageMemoryRequirements(host.device, host.image, &needs);
    host.image_memory = host_allocate(&host, needs, 0);
    CHECK(!vkBindImageMemory(host.device, host.image, host.image_memory, 0));
    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = device->queue_family};
    CHECK(!vkCreateCommandPool(host.device, &pool, NULL, &host.pool));
    VkCommandBufferAllocateInfo one = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = host.pool,
        .commandBufferCount = 1,
    };
    CHECK(!vkAllocateCommandBuffers(host.device, &one, &host.commands));

    TlConfig *config;
    TlRenderer *guest;
    int calls = 0;
    OK(tl_config_create(NULL, &config, &error));
    OK(tl_config_set(config, "api", "dynamic", &error));
    OK(tl_renderer_create(device, config, &guest, &error));
    OK(tl_renderer_set_targets(guest, HOST_FORMAT, 8, 8, &host.image, 1, &error));
    OK(tl_renderer_set_hooks(guest, (TlHook[]){TL_HOOK_OVERLAY}, 1, &error));
    TlFrame frame = {.struct_size = sizeof frame, .command_buffer = host.commands, .draw = check_overlay, .user = &calls};
    frame.leaves.layout = VK_IMAGE_LAYOUT_GENERAL;
    host_begin_frame(&host);
    OK(tl_renderer_record(guest, scene, &frame, &error));
    CHECK(calls == 1);

    vkDestroyCommandPool(host.device, host.pool, NULL);
    tl_renderer_destroy(guest);
    tl_config_destroy(config);
    vkDestroyImage(host.device, host.image, NULL);
    vkFreeMemory(host.device, host.image_memory, NULL);
}

// The buffers are never drawn from, so any handles will do.
static void previous_positions(void) {
    TlHostStream stream = {(VkBuffer)1, 0, 12, VK_FORMAT_R32G32B32_SFLOAT};
    TlHostMesh buffers = {.struct_size = sizeof buffers, .positions = stream, .previous_positions = stream};
    buffers.index_buffer = (VkBuffer)2;
    buffers.previous_positions.offset = 48;
    TlMesh skinned = {.struct_size = sizeof skinned, .host = &buffers}, read = {.struct_size = sizeof read};
    TlScene *scene;
    TlHandle handle;
    OK(tl_scene_create(NULL, &scene, &error));
    OK(tl_scene_add_mesh(scene, &skinned, &handle, &error));
    OK(tl_scene_get_mesh(scene, handle, &read, &error));
    CHECK(read.host->previous_positions.buffer == stream.buffer && read.host->previous_positions.offset == 48);

    buffers.struct_size = offsetof(TlHostMesh, previous_positions);
    OK(tl_scene_set_mesh(scene, handle, &skinned, &error));
    OK(tl_scene_get_mesh(scene, handle, &read, &error));
    CHECK(read.host->previous_positions.buffer == VK_NULL_HANDLE);
    tl_scene_destroy(scene);
}

// Three textures of 16 MiB go up in steps, ahead of the frame.
static void uploads_in_steps(const TlConfig *config) {
    enum { SIDE = 2048 };
    TlScene *scene;
    void *texels = calloc(SIDE * SIDE, 4);
    TlTexture texture = {.struct_size = sizeof texture, .width = SIDE, .height = SIDE, .texels = texels};
    OK(tl_scene_create(NULL, &scene, &error));
    for (int count = 0; count < 3; count++) OK(tl_scene_add_texture(scene, &texture, NULL, &error));
    free(texels);

    Host host = host_open(VK_API_VERSION_1_1, NULL, 8, 8);
    TlHostDevice device = {
        .struct_size = sizeof device,
        .get_instance_proc_addr = vkGetInstanceProcAddr,
        .instance = host.instance,
        .physical_device = host.physical_device,
        .device = host.device,
        .queue_family = host.queue_family,
    };
    TlRenderer *guest;
    VkQueue queue;
    OK(tl_renderer_create(&device, config, &guest, &error));
    vkGetDeviceQueue(host.device, host.queue_family, 0, &queue);
    VkSubmitInfo submit = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &host.commands};
    int steps = 0;
    for (bool recorded = true; recorded; steps += recorded) {
        host_begin_frame(&host);
        OK(tl_renderer_record_uploads(guest, scene, host.commands, &recorded, &error));
        CHECK(!vkEndCommandBuffer(host.commands) && !vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE));
        CHECK(!vkQueueWaitIdle(queue) && steps <= 3);
    }
    CHECK(steps >= 2);
    tl_renderer_destroy(guest);
    tl_scene_destroy(scene);
    host_close(&host);
}

// Each eye is the picture of its camera alone, and the two lie side by side.
static void stereo(const TlGpu *gpu, const TlConfig *config, TlScene *scene) {
    enum { SIDE = 16, ROW = 4 * SIDE };
    TlCamera camera = {.struct_size = sizeof camera};
    TlEyes eyes, chosen;
    OK(tl_scene_active_camera(scene, &eyes.right, &error));
    OK(tl_scene_get_camera(scene, eyes.right, &camera, &error));
    camera.position[0] -= 1;
    OK(tl_scene_add_camera(scene, &camera, &eyes.left, &error));
    CHECK(tl_scene_use_eyes(scene, (TlEyes){eyes.left, 0}, &error) != TL_OK);
    OK(tl_scene_use_eyes(scene, eyes, &error));
    OK(tl_scene_eyes(scene, &chosen, &error));
    CHECK(chosen.left == eyes.left && chosen.right == eyes.right);

    TlConfig *changed;
    TlPicture *pictures[2];
    TlPixels pixels[2] = {{.struct_size = sizeof *pixels}, {.struct_size = sizeof *pixels}};
    OK(tl_config_create(config, &changed, &error));
    OK(tl_config_set(changed, "keep-normals", "on", &error));
    for (int index = 0; index < 2; index++) {
        TlRenderer *renderer;
        TlDeviceNeeds needs = {.struct_size = sizeof needs};
        TlKeptNormals normals = {.struct_size = sizeof normals};
        OK(tl_config_set(changed, "views", index ? "2" : "1", &error));
        OK(tl_device_needs(changed, &needs, &error));
        CHECK(needs.multiview == (index == 1));
        OK(tl_offscreen_create(gpu, changed, SIDE, SIDE, TL_PIXELS_SRGB8, &renderer, &error));
        CHECK(tl_renderer_normals(renderer, &normals, &error) == TL_ERROR_UNAVAILABLE);
        OK(tl_offscreen_frame(renderer, scene, TL_MEASURE_NOTHING, NULL, &error));
        OK(tl_renderer_normals(renderer, &normals, &error));
        CHECK(normals.format == VK_FORMAT_R8G8B8A8_UNORM && normals.size[0] == SIDE && normals.samples == 1);
        OK(tl_offscreen_picture(renderer, &pictures[index], &error));
        OK(tl_picture_pixels(pictures[index], &pixels[index], &error));
        tl_renderer_destroy(renderer);
    }
    const char *alone = (const char *)pixels[0].data + SIDE / 2 * ROW, *both = (const char *)pixels[1].data + SIDE * ROW;
    CHECK(pixels[1].width == 2 * SIDE && memcmp(alone, both, ROW) && !memcmp(alone, both + ROW, ROW));
    OK(tl_scene_use_eyes(scene, (TlEyes){0, 0}, &error));
    for (int index = 0; index < 2; index++) tl_picture_destroy(pictures[index]);
    tl_config_destroy(changed);
}

// Half a turn reverses the order of the pixels, but for rounding along edges.
static void pre_rotation(const TlConfig *config, const TlScene *scene) {
    enum { SIDE = 16, PIXELS = SIDE * SIDE };
    Host host = host_open(VK_API_VERSION_1_1, NULL, SIDE, SIDE);
    TlHostDevice device = {
        .struct_size = sizeof device,
        .get_instance_proc_addr = vkGetInstanceProcAddr,
        .instance = host.instance,
        .physical_device = host.physical_device,
        .device = host.device,
        .queue_family = host.queue_family,
    };
    TlTargetOptions turned = {.struct_size = sizeof turned, .pre_transform = VK_SURFACE_TRANSFORM_ROTATE_180_BIT_KHR};
    TlFrame frame = {.struct_size = sizeof frame, .command_buffer = host.commands};
    frame.leaves = (TlImageState){VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT};
    TlRenderer *guest;
    uint8_t pictures[2][PIXELS][4];
    OK(tl_renderer_create(&device, config, &guest, &error));
    for (int index = 0; index < 2; index++) {
        OK(tl_renderer_set_targets_with(guest, HOST_FORMAT, SIDE, SIDE, &host.image, 1, index ? &turned : NULL, &error));
        host_begin_frame(&host);
        OK(tl_renderer_record(guest, scene, &frame, &error));
        host_finish_frame(&host);
        memcpy(pictures[index], host.pixels, sizeof *pictures);
    }
    int reversed = 0, in_order = 0;
    for (int at = 0; at < PIXELS; at++) {
        reversed += abs(pictures[0][at][1] - pictures[1][PIXELS - 1 - at][1]);
        in_order += abs(pictures[0][at][1] - pictures[1][at][1]);
    }
    CHECK(10 * reversed < in_order);
    tl_renderer_destroy(guest);
    host_close(&host);
}

int main(void) {
    TlConfig *config;
    TlScene *scene;
    TlGpu *gpu;
    OK(tl_config_create(NULL, &config, &error));
    OK(tl_scene_load_builtin("cards", NULL, &scene, &error));
    device_needs(config);
    lean_preset();
    glass_and_lines(scene);
    described_view();
    previous_positions();
    uploads_in_steps(config);

    TlGpuOptions options = {.struct_size = sizeof options, .shader_statistics = true};
    TlHostDevice host = {.struct_size = sizeof host};
    OK(tl_gpu_create(&options, &gpu, &error));
    OK(tl_gpu_host_device(gpu, &host, &error));
    no_memory_counters(&host, config);
    CHECK(host.local_read && plan_dynamic(&host, config, scene) == TL_OK);
    hook_under_dynamic_rendering(&host, scene);
    host.struct_size = offsetof(TlHostDevice, local_read);
    CHECK(plan_dynamic(&host, config, scene) == TL_ERROR_REFUSED);

    // SwiftShader has no statistics to give.
    TlRenderer *renderer;
    char *json;
    OK(tl_offscreen_create(gpu, config, 8, 8, TL_PIXELS_SRGB8, &renderer, &error));
    OK(tl_offscreen_frame(renderer, scene, TL_MEASURE_NOTHING, NULL, &error));
    CHECK(!host.shader_statistics && tl_renderer_shaders_json(renderer, &json, &error) == TL_ERROR_UNAVAILABLE);
    traffic(renderer, scene);
    stereo(gpu, config, scene);
    pre_rotation(config, scene);

    tl_renderer_destroy(renderer);
    tl_gpu_destroy(gpu);
    tl_scene_destroy(scene);
    tl_config_destroy(config);
    puts("passed");
    return 0;
}
