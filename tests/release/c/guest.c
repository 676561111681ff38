// A guest on a device with no feature or extension, with the host's memory, buffers and hooks.
#include "host.h"
#include "tests.h"

enum { SIDE = 16 };

static Host host;
static int blocks_out, hooks_called;
static bool refuses;

static VkResult allocate(void *user, const TlMemoryRequest *request, TlMemoryBlock *block) {
    CHECK(user == &host && *request->name);
    if (refuses) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    block->memory = host_allocate(&host, request->requirements, request->properties);
    block->token = 42;
    blocks_out++;
    if (!(request->properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) return VK_SUCCESS;
    return vkMapMemory(host.device, block->memory, 0, VK_WHOLE_SIZE, 0, &block->mapped);
}

static void release(void *user, const TlMemoryBlock *block) {
    CHECK(user == &host && block->token == 42);
    vkFreeMemory(host.device, block->memory, NULL);
    blocks_out--;
}

// Paints the top right pixel blue.
static void draw(void *user, const TlHookContext *context) {
    CHECK(user == &host && context->command_buffer == host.commands && context->size[1] == SIDE);
    CHECK(context->render_pass && context->samples == VK_SAMPLE_COUNT_1_BIT && context->constant_count > 0);
    CHECK(context->view_from_world[15] == 1 && context->clip_from_view[5] == -1 && context->push_constants.size >= 80);
    hooks_called |= 1 << context->hook;
    if (context->hook != TL_HOOK_OVERLAY) return;
    CHECK(context->color_format_count == 1 && context->color_formats[0] == HOST_FORMAT);
    VkClearAttachment blue = {VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {.float32 = {0, 0, 1, 1}}}};
    VkClearRect corner = {{{SIDE - 1, 0}, {1, 1}}, 0, 1};
    vkCmdClearAttachments(context->command_buffer, 1, &blue, 1, &corner);
}

// A square from -1 to 1, in a buffer of the host's.
static TlHostMesh make_square(VkDeviceMemory *memory) {
    const struct {
        float corners[12];
        uint16_t indices[6];
    } square = {{-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0}, {0, 1, 2, 0, 2, 3}};
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = sizeof square};
    info.usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT;
    VkBuffer buffer;
    VkMemoryRequirements needs;
    void *mapped;
    CHECK(vkCreateBuffer(host.device, &info, NULL, &buffer) == VK_SUCCESS);
    vkGetBufferMemoryRequirements(host.device, buffer, &needs);
    *memory = host_allocate(&host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    CHECK(vkBindBufferMemory(host.device, buffer, *memory, 0) == VK_SUCCESS);
    CHECK(vkMapMemory(host.device, *memory, 0, VK_WHOLE_SIZE, 0, &mapped) == VK_SUCCESS);
    memcpy(mapped, &square, sizeof square);
    return (TlHostMesh){
        .struct_size = sizeof(TlHostMesh),
        .positions = {buffer, 0, 12, VK_FORMAT_R32G32B32_SFLOAT},
        .index_buffer = buffer,
        .index_offset = sizeof square.corners,
        .index_type = VK_INDEX_TYPE_UINT16,
        .index_count = 6,
        .bounds = {{-1, -1, 0}, {1, 1, 0}},
    };
}

static bool pixel_is(int x, int red, int green, int blue) {
    const uint8_t *found = host.pixels + 4 * x;
    return abs(found[0] - red) <= 2 && abs(found[1] - green) <= 2 && abs(found[2] - blue) <= 2;
}

void test_guest(void) {
    TlConfig *config;
    TlDeviceNeeds needs = {.struct_size = sizeof needs};
    OK(tl_config_create(NULL, &config, &error));
    OK(tl_config_set(config, "tonemap", "none", &error));
    OK(tl_config_set(config, "keep-depth", "on", &error));
    OK(tl_device_needs(config, &needs, &error));
    CHECK(!needs.required_features.samplerAnisotropy && needs.optional_features.samplerAnisotropy);
    CHECK(!strcmp(needs.optional_instance_extensions[0], "VK_EXT_debug_utils") && !needs.optional_device_extensions[15]);

    host = host_open(needs.api_version, NULL, SIDE, SIDE);
    TlAllocator allocator = {sizeof allocator, allocate, NULL, &host};
    TlHostDevice device = {
        .struct_size = sizeof device,
        .get_instance_proc_addr = vkGetInstanceProcAddr,
        .instance = host.instance,
        .physical_device = host.physical_device,
        .device = host.device,
        .queue_family = host.queue_family,
        .allocator = &allocator,
    };
    TlRenderer *renderer;
    INVALID(tl_renderer_create(&device, config, &renderer, &error), "TlAllocator");
    allocator.release = release;
    OK(tl_renderer_create(&device, config, &renderer, &error));
    OK(tl_renderer_set_targets(renderer, HOST_FORMAT, SIDE, SIDE, &host.image, 1, &error));
    OK(tl_renderer_set_hooks(renderer, (TlHook[]){TL_HOOK_OVERLAY, TL_HOOK_GBUFFER}, 2, &error));

    VkDeviceMemory memory;
    TlHostMesh square = make_square(&memory);
    TlMesh mesh = {.struct_size = sizeof mesh, .host = &square};
    TlScene *scene = sunlit_stage();
    TlHandle borrowed;
    OK(tl_scene_add_mesh(scene, &mesh, &borrowed, &error));
    OK(tl_scene_get_mesh(scene, borrowed, &mesh, &error));
    OK(tl_scene_set_mesh(scene, borrowed, &mesh, &error));
    add_card(scene, borrowed, 0.5f, 0.25f, 0.125f);

    TlFrame frame = {.struct_size = sizeof frame, .draw = draw, .user = &host};
    frame.leaves = (TlImageState){VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT};
    host_begin_frame(&host);
    INVALID(tl_renderer_record(renderer, scene, &frame, &error), "command buffer");
    frame.command_buffer = host.commands;
    refuses = true;
    FAILS(tl_renderer_record(renderer, scene, &frame, &error), TL_ERROR_OUT_OF_MEMORY, "out of memory");
    refuses = false;
    OK(tl_renderer_record(renderer, scene, &frame, &error));
    tl_scene_destroy(scene);
    host_finish_frame(&host);
    // The sRGB bytes of 0.49, 0.25 and 0.13.
    CHECK(pixel_is(0, 186, 137, 101) && pixel_is(SIDE - 2, 0, 0, 0) && pixel_is(SIDE - 1, 0, 0, 255));
    CHECK(hooks_called == (1 << TL_HOOK_GBUFFER | 1 << TL_HOOK_OVERLAY) && blocks_out > 0);

    TlKeptDepth depth = {.struct_size = sizeof depth};
    OK(tl_renderer_depth(renderer, &depth, &error));
    CHECK(depth.image && depth.view && depth.size[0] == SIDE && depth.samples == 1 && depth.state.layout);

    tl_renderer_destroy(renderer);
    CHECK(blocks_out == 0);
    tl_config_destroy(config);
    vkDestroyBuffer(host.device, square.index_buffer, NULL);
    vkFreeMemory(host.device, memory, NULL);
    host_close(&host);
}
