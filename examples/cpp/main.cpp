// An engine with two frames in flight, its own buffers, and its own material that casts shadows. A striped ball drops
// onto a floor, and the last frame is written out: `stripes [FILE.ppm [KEY VALUE]...]`, with tilelight's options.
#include <exception>
#include <fstream>
#include <iostream>
#include <memory>

#include "ball.hpp"

constexpr uint32_t WIDTH = 640, HEIGHT = 360, FRAMES = 6;

static TlError error;

static void check(TlResult result) {
    if (result != TL_OK) throw std::runtime_error(error.message);
}

// One of tilelight's structs, with every field at its default.
template <typename T> static T defaults() {
    T value{};
    value.struct_size = sizeof value;
    return value;
}

template <typename T> using Owned = std::unique_ptr<T, void (*)(T *)>;

template <typename T, typename... Arguments, typename Create>
static Owned<T> create(Create make, void (*destroy)(T *), Arguments... arguments) {
    T *object;
    check(make(arguments..., &object, &error));
    return {object, destroy};
}

// The floor is drawn by tilelight, straight from the engine's buffers.
static void add_floor(TlScene *scene, const Buffer &vertices, const Buffer &indices) {
    auto buffers = defaults<TlHostMesh>();
    buffers.positions = {static_cast<VkBuffer>(*vertices.buffer), 0, 3 * sizeof(float), VK_FORMAT_R32G32B32_SFLOAT};
    buffers.index_buffer = static_cast<VkBuffer>(*indices.buffer);
    buffers.index_type = VK_INDEX_TYPE_UINT16;
    buffers.index_count = 6;
    buffers.bounds = {{-4, 0, -4}, {4, 0, 4}};
    auto mesh = defaults<TlMesh>();
    mesh.host = &buffers;
    auto grey = defaults<TlMaterial>();
    std::fill_n(grey.base_color, 3, 0.5f);
    grey.base_color[3] = 1;
    grey.roughness = 0.9f;

    auto floor = defaults<TlInstance>();
    check(tl_scene_add_mesh(scene, &mesh, &floor.mesh, &error));
    check(tl_scene_add_material(scene, &grey, &floor.material, &error));
    check(tl_scene_add_instance(scene, &floor, nullptr, &error));
}

// The ball is drawn by the engine. Its stand-in tells tilelight where it is, and gives its shaders their matrices.
static TlHandle add_stand_in(TlScene *scene) {
    const float corners[] = {-1, -1, -1, 1, 1, 1};
    auto box = defaults<TlMesh>();
    box.topology = TL_TOPOLOGY_STAND_IN;
    box.vertex_count = 2;
    box.positions = corners;
    auto material = defaults<TlMaterial>();

    auto stand_in = defaults<TlInstance>();
    TlHandle handle;
    check(tl_scene_add_mesh(scene, &box, &stand_in.mesh, &error));
    check(tl_scene_add_material(scene, &material, &stand_in.material, &error));
    check(tl_scene_add_instance(scene, &stand_in, &handle, &error));
    return handle;
}

static void lift(TlScene *scene, TlHandle handle, double height) {
    auto instance = defaults<TlInstance>();
    check(tl_scene_get_instance(scene, handle, &instance, &error));
    instance.world_from_object[13] = height;
    check(tl_scene_set_instance(scene, handle, &instance, &error));
}

static void add_lamp_and_camera(TlScene *scene) {
    const double place[] = {2, 4, 4}, eye[] = {0, 3, 6}, target[] = {0, 1, 0};
    auto lamp = defaults<TlLight>();
    std::copy_n(place, 3, lamp.position);
    std::fill_n(lamp.intensity, 3, 60.0f);
    lamp.range = 20;
    check(tl_scene_add_light(scene, &lamp, nullptr, &error));

    auto camera = defaults<TlCamera>();
    check(tl_camera_look_at(eye, target, &camera, &error));
    check(tl_scene_add_camera(scene, &camera, nullptr, &error));
}

static Owned<TlRenderer> make_renderer(const FrameLoop &loop, const TlConfig *config, const TlDeviceNeeds &needs) {
    auto host = defaults<TlHostDevice>();
    host.get_instance_proc_addr = vkGetInstanceProcAddr;
    host.instance = *loop.gpu.instance;
    host.physical_device = *loop.gpu.physical;
    host.device = *loop.gpu.device;
    host.queue_family = loop.gpu.queue_family;
    host.features = needs.required_features;
    host.frames_in_flight = FRAMES_IN_FLIGHT;
    host.log = {[](void *, const char *message) { std::cerr << "warning: " << message << '\n'; }, nullptr};
    auto renderer = create(tl_renderer_create, tl_renderer_destroy, &host, config);

    std::vector<VkImage> images;
    for (const FrameSlot &slot : loop.slots) images.push_back(static_cast<VkImage>(*slot.image));
    check(tl_renderer_set_targets(renderer.get(), VkFormat(TARGET_FORMAT), WIDTH, HEIGHT, images.data(), FRAMES_IN_FLIGHT, &error));
    const TlHook hooks[] = {TL_HOOK_GBUFFER, TL_HOOK_SHADOW, TL_HOOK_GUIDES, TL_HOOK_RERENDER, TL_HOOK_PROBE};
    check(tl_renderer_set_hooks(renderer.get(), hooks, std::size(hooks), &error));
    return renderer;
}

static void record(TlRenderer *renderer, const TlScene *scene, Ball &ball, vk::CommandBuffer commands, uint32_t slot) {
    // An exception must not unwind through the library, so it is held until the call has returned.
    struct Drawing {
        Ball &ball;
        std::exception_ptr failure;
    } drawing{ball, nullptr};

    auto frame = defaults<TlFrame>();
    frame.command_buffer = commands;
    frame.target = slot;
    frame.leaves = {VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT};
    frame.user = &drawing;
    frame.draw = [](void *user, const TlHookContext *context) {
        auto &[ball, failure] = *static_cast<Drawing *>(user);
        try {
            ball.draw(*context);
        } catch (...) {
            failure = std::current_exception();
        }
    };
    check(tl_renderer_record(renderer, scene, &frame, &error));
    if (drawing.failure) std::rethrow_exception(drawing.failure);
}

static void write_ppm(const std::string &path, const char *rgba) {
    std::ofstream file(path, std::ios::binary);
    file << "P6\n" << WIDTH << ' ' << HEIGHT << "\n255\n";
    for (uint32_t pixel = 0; pixel < WIDTH * HEIGHT; pixel++) file.write(rgba + 4 * pixel, 3);
    if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

static void run(const std::vector<std::string> &arguments) {
    auto config = create(tl_config_create, tl_config_destroy, nullptr);
    check(tl_config_set(config.get(), "aa", "msaa-edge", &error));
    check(tl_config_set(config.get(), "shadows", "on", &error));
    for (size_t key = 1; key < arguments.size(); key += 2) {
        if (key + 1 == arguments.size()) throw std::runtime_error("the option " + arguments[key] + " has no value");
        check(tl_config_set(config.get(), arguments[key].c_str(), arguments[key + 1].c_str(), &error));
    }
    auto needs = defaults<TlDeviceNeeds>();
    check(tl_device_needs(config.get(), &needs, &error));

    Gpu gpu(needs.api_version, needs.required_features);
    FrameLoop loop(gpu, WIDTH, HEIGHT);
    Ball ball(gpu);
    Buffer corners(gpu, vk::BufferUsageFlagBits::eVertexBuffer, std::vector<float>{-4, 0, 4, 4, 0, 4, 4, 0, -4, -4, 0, -4});
    Buffer triangles(gpu, vk::BufferUsageFlagBits::eIndexBuffer, std::vector<uint16_t>{0, 1, 2, 0, 2, 3});
    auto renderer = make_renderer(loop, config.get(), needs);
    // Everything above must outlive the frames that use it, even if an exception ends the loop.
    Owned<Gpu> waits_for_frames(&gpu, [](Gpu *gpu) { vkDeviceWaitIdle(*gpu->device); });

    auto scene = create(tl_scene_create, tl_scene_destroy, nullptr);
    add_floor(scene.get(), corners, triangles);
    add_lamp_and_camera(scene.get());
    TlHandle stand_in = add_stand_in(scene.get());

    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        uint32_t slot = frame % FRAMES_IN_FLIGHT;
        vk::CommandBuffer commands = loop.begin(slot);
        float to_go = 1 - frame / float(FRAMES - 1);
        lift(scene.get(), stand_in, 1 + to_go);
        ball.start_frame(slot, {{{0.8f, 0.05f, 0.05f, 1}, {0.8f, 0.8f, 0.8f, 1}}, 0.5f + to_go}, stand_in);
        record(renderer.get(), scene.get(), ball, commands, slot);
        loop.submit(slot);
    }
    gpu.device.waitIdle();
    const Buffer &last = loop.slots[(FRAMES - 1) % FRAMES_IN_FLIGHT].pixels;
    write_ppm(arguments.empty() ? "stripes.ppm" : arguments[0], static_cast<const char *>(last.mapped));
    std::cout << FRAMES << " frames, " << ball.pipelines_built << " pipelines of the engine's\n";
}

int main(int argc, char **argv) {
    try {
        run({argv + 1, argv + argc});
    } catch (const std::exception &failure) {
        std::cerr << "stripes: " << failure.what() << '\n';
        return 1;
    }
}
