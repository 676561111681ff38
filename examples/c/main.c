// A program with a Vulkan device of its own. It renders a ball on a floor, prints what each pass took, and writes the
// picture: `ball [FILE.ppm]`.
#include <stdio.h>
#include <stdlib.h>
#include <tilelight.h>

#include "host.h"

enum { WIDTH = 640, HEIGHT = 360 };

static TlError error;

static void check(TlResult result) {
    if (result == TL_OK) return;
    fprintf(stderr, "tilelight: %s\n", error.message);
    exit(1);
}

static void warn(void *stream, const char *message) { fprintf(stream, "warning: %s\n", message); }

static TlScene *make_scene(void) {
    TlScene *scene;
    check(tl_scene_create(NULL, &scene, &error));

    TlMaterial red = {.struct_size = sizeof red, .base_color = {0.8f, 0.05f, 0.05f, 1}, .roughness = 0.5f};
    TlInstance ball = {.struct_size = sizeof ball, .world_from_object = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1}};
    check(tl_scene_add_shape(scene, TL_SHAPE_SPHERE, &ball.mesh, &error));
    check(tl_scene_add_material(scene, &red, &ball.material, &error));
    check(tl_scene_add_instance(scene, &ball, NULL, &error));

    const float corners[] = {-4, 0, 4, 4, 0, 4, 4, 0, -4, -4, 0, -4};
    const uint32_t indices[] = {0, 1, 2, 0, 2, 3};
    TlMesh square = {
        .struct_size = sizeof square,
        .vertex_count = 4,
        .positions = corners,
        .index_count = 6,
        .indices = indices,
    };
    TlMaterial grey = {.struct_size = sizeof grey, .base_color = {0.5f, 0.5f, 0.5f, 1}, .roughness = 0.9f};
    TlInstance ground = {.struct_size = sizeof ground};
    check(tl_scene_add_mesh(scene, &square, &ground.mesh, &error));
    check(tl_scene_add_material(scene, &grey, &ground.material, &error));
    check(tl_scene_add_instance(scene, &ground, NULL, &error));

    TlLight lamp = {.struct_size = sizeof lamp, .position = {2, 4, 4}, .intensity = {60, 60, 60}, .range = 20};
    check(tl_scene_add_light(scene, &lamp, NULL, &error));

    TlCamera camera = {.struct_size = sizeof camera};
    check(tl_camera_look_at((double[]){0, 3, 6}, (double[]){0, 1, 0}, &camera, &error));
    check(tl_scene_add_camera(scene, &camera, NULL, &error));
    return scene;
}

static void print_costs(const TlRenderer *renderer) {
    TlMeasurements frame = {.struct_size = sizeof frame};
    check(tl_renderer_measurements(renderer, &frame, &error));
    for (uint32_t index = 0; index < frame.pass_count; index++) {
        TlPassMeasurement pass = {.struct_size = sizeof pass};
        check(tl_renderer_pass(renderer, index, &pass, &error));
        printf("%-12s %8.3f ms\n", pass.name, pass.gpu_ms);
    }
    TlBandwidth bytes = {.struct_size = sizeof bytes};
    check(tl_renderer_bandwidth(renderer, &bytes, &error));
    double moved = (double)(bytes.attachment_load_bytes + bytes.attachment_store_bytes);
    printf("%g bytes a pixel loaded and stored (a model)\n", moved / (WIDTH * HEIGHT));
}

static bool write_ppm(const char *path, const uint8_t *rgba) {
    FILE *file = fopen(path, "wb");
    if (!file) return false;
    fprintf(file, "P6\n%d %d\n255\n", WIDTH, HEIGHT);
    for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++) fwrite(rgba + 4 * pixel, 1, 3, file);
    bool whole = !ferror(file);
    return fclose(file) == 0 && whole;
}

int main(int argc, char **argv) {
    TlConfig *config;
    check(tl_config_create(NULL, &config, &error));
    check(tl_config_set(config, "aa", "msaa-edge", &error));

    // Ask first, then make the device, then say what it has.
    TlDeviceNeeds needs = {.struct_size = sizeof needs};
    check(tl_device_needs(config, &needs, &error));
    Host host = host_open(needs.api_version, &needs.required_features, WIDTH, HEIGHT);
    TlHostDevice device = {
        .struct_size = sizeof device,
        .get_instance_proc_addr = vkGetInstanceProcAddr,
        .instance = host.instance,
        .physical_device = host.physical_device,
        .device = host.device,
        .queue_family = host.queue_family,
        .features = needs.required_features,
        .log = {warn, stderr},
    };
    TlRenderer *renderer;
    check(tl_renderer_create(&device, config, &renderer, &error));
    check(tl_renderer_set_targets(renderer, HOST_FORMAT, WIDTH, HEIGHT, &host.image, 1, &error));

    TlScene *scene = make_scene();
    TlFrame frame = {
        .struct_size = sizeof frame,
        .command_buffer = host.commands,
        .leaves = {VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT},
    };
    host_begin_frame(&host);
    check(tl_renderer_record(renderer, scene, &frame, &error));
    host_finish_frame(&host);
    check(tl_renderer_all_finished(renderer, &error));

    print_costs(renderer);
    const char *path = argc > 1 ? argv[1] : "ball.ppm";
    bool written = write_ppm(path, host.pixels);
    if (!written) perror(path);

    tl_scene_destroy(scene);
    tl_renderer_destroy(renderer);
    tl_config_destroy(config);
    host_close(&host);
    return !written;
}
