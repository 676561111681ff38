// Two renderers that share a scene on a host's device, with a warm-up, a cancelled frame and dedicated memory.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tilelight.h>

#include "check.h"
#include "host.h"

enum { SIDE = 16, BYTES = 4 * SIDE * SIDE };

static Host host;
// How many pipelines the driver was asked for, and how many meshes were given memory.
static size_t pipelines, meshes;

static VkResult counting_pipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                   const VkGraphicsPipelineCreateInfo *infos, const VkAllocationCallbacks *callbacks,
                                   VkPipeline *made) {
    pipelines += count;
    return vkCreateGraphicsPipelines(device, cache, count, infos, callbacks, made);
}

static PFN_vkVoidFunction device_function(VkDevice device, const char *name) {
    if (!strcmp(name, "vkCreateGraphicsPipelines")) return (PFN_vkVoidFunction)counting_pipelines;
    return vkGetDeviceProcAddr(device, name);
}

static PFN_vkVoidFunction instance_function(VkInstance instance, const char *name) {
    if (!strcmp(name, "vkGetDeviceProcAddr")) return (PFN_vkVoidFunction)device_function;
    return vkGetInstanceProcAddr(instance, name);
}

// Validation fails memory that is bound to another object than the one that it is dedicated to.
static VkResult allocate(void *user, const TlMemoryRequest *request, TlMemoryBlock *block) {
    (void)user;
    CHECK(request->linear ? request->buffer && !request->image : request->image && !request->buffer);
    meshes += !strncmp(request->name, "mesh", 4);
    VkMemoryDedicatedAllocateInfo dedicated = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
        .image = request->image,
        .buffer = request->buffer,
    };
    // SwiftShader has one memory type, which suits everything.
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &dedicated, request->requirements.size, 0};
    VkResult result = vkAllocateMemory(host.device, &info, NULL, &block->memory);
    if (result || !(request->properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return result;
    return vkMapMemory(host.device, block->memory, 0, VK_WHOLE_SIZE, 0, &block->mapped);
}

static void release(void *user, const TlMemoryBlock *block) {
    (void)user;
    vkFreeMemory(host.device, block->memory, NULL);
}

static void keep_count(void *user, size_t done, size_t total) {
    CHECK(done > *(size_t *)user && done <= total);
    *(size_t *)user = done;
}

static void *run(void *warm_up) {
    size_t done = 0;
    TlProgress progress = {keep_count, &done};
    OK(tl_warm_up_run(warm_up, &progress, NULL));
    CHECK(done == pipelines);
    return NULL;
}

static void warm(TlRenderer *renderer, const TlConfig *config, const TlScene *sample) {
    TlSceneKind kind = {.struct_size = sizeof kind};
    TlWarmUp *warm_up;
    CHECK(tl_renderer_warm_up(renderer, config, &kind, &warm_up, &error) == TL_ERROR_INVALID_INPUT);
    kind.sample = sample;
    OK(tl_renderer_warm_up(renderer, config, &kind, &warm_up, &error));

    bool made;
    size_t done, total;
    pthread_t thread;
    OK(tl_warm_up_step(warm_up, &made, &error));
    OK(tl_warm_up_progress(warm_up, &done, &total, &error));
    CHECK(made && done == 1 && pipelines == 1 && total > 1);
    CHECK(!pthread_create(&thread, NULL, run, warm_up) && !pthread_join(thread, NULL));
    OK(tl_warm_up_progress(warm_up, &done, NULL, &error));
    CHECK(done == total && pipelines == total);
    tl_warm_up_destroy(warm_up);
}

static void record(TlRenderer *renderer, const TlScene *scene) {
    TlFrame frame = {
        .struct_size = sizeof frame,
        .command_buffer = host.commands,
        .leaves = {VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT},
    };
    host_begin_frame(&host);
    OK(tl_renderer_record(renderer, scene, &frame, &error));
}

// A red ball that fills the middle of the picture.
static TlScene *ball(void) {
    TlScene *scene;
    TlMaterial red = {.struct_size = sizeof red, .base_color = {0.8f, 0.05f, 0.05f, 1}, .roughness = 1};
    TlInstance instance = {.struct_size = sizeof instance};
    TlLight lamp = {.struct_size = sizeof lamp, .position = {0, 0, 4}, .intensity = {20, 20, 20}, .range = 20};
    OK(tl_scene_create(NULL, &scene, &error));
    OK(tl_scene_add_shape(scene, TL_SHAPE_SPHERE, &instance.mesh, &error));
    OK(tl_scene_add_material(scene, &red, &instance.material, &error));
    OK(tl_scene_add_instance(scene, &instance, NULL, &error));
    OK(tl_scene_add_light(scene, &lamp, NULL, &error));
    return scene;
}

int main(void) {
    host = host_open(VK_API_VERSION_1_1, NULL, SIDE, SIDE);
    TlAllocator allocator = {sizeof allocator, allocate, release, NULL};
    TlHostDevice device = {
        .struct_size = sizeof device,
        .get_instance_proc_addr = instance_function,
        .instance = host.instance,
        .physical_device = host.physical_device,
        .device = host.device,
        .queue_family = host.queue_family,
        .allocator = &allocator,
        .no_worker_thread = true,
    };
    TlConfig *config;
    TlRenderer *first, *second;
    TlScene *scene = ball();
    OK(tl_config_create(NULL, &config, &error));
    OK(tl_renderer_create(&device, config, &first, &error));
    OK(tl_renderer_create_sharing(first, config, &second, &error));
    OK(tl_renderer_set_targets(first, HOST_FORMAT, SIDE, SIDE, &host.image, 1, &error));
    OK(tl_renderer_set_targets(second, HOST_FORMAT, SIDE, SIDE, &host.image, 1, &error));
    warm(first, config, scene);
    pipelines = 0;

    record(first, scene);
    CHECK(!vkResetCommandPool(host.device, host.pool, 0));
    OK(tl_renderer_cancel(first, &error));
    CHECK(tl_renderer_cancel(first, &error) == TL_ERROR_INVALID_INPUT && strstr(error.message, "nothing to cancel"));

    meshes = 0;
    record(first, scene);
    host_finish_frame(&host);
    uint8_t picture[BYTES];
    const uint8_t *middle = (uint8_t *)memcpy(picture, host.pixels, BYTES) + 4 * (SIDE / 2 * SIDE + SIDE / 2);
    CHECK(middle[0] > 100 && middle[1] < middle[0] / 2 && pipelines == 0);

    record(second, scene);
    tl_renderer_destroy(first);
    host_finish_frame(&host);
    CHECK(!memcmp(picture, host.pixels, BYTES) && meshes == 1);

    tl_renderer_destroy(second);
    tl_scene_destroy(scene);
    tl_config_destroy(config);
    host_close(&host);
    puts("passed");
    return 0;
}
