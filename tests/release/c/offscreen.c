// Pictures on a device that tilelight opens, files, and reports.
#include "tests.h"

enum { SIDE = 8 };

static TlRenderer *renderer;

static void count_steps(void *user, size_t done, size_t total) { *(bool *)user = done == total; }

// Whether the first or last pixel of the top row has this radiance. It destroys the picture.
static bool has(TlPicture *picture, bool at_left, float red, float green, float blue) {
    TlPixels pixels = {.struct_size = sizeof pixels};
    OK(tl_picture_pixels(picture, &pixels, &error));
    CHECK(pixels.format == TL_PIXELS_RADIANCE && pixels.width == pixels.height);
    const float *found = (const float *)pixels.data + (at_left ? 0 : 3 * (pixels.width - 1));
    bool is_close = fabs(found[0] - red) < 0.01 && fabs(found[1] - green) < 0.01 && fabs(found[2] - blue) < 0.01;
    tl_picture_destroy(picture);
    return is_close;
}

static TlPicture *picture_of(const TlScene *scene) {
    TlPicture *picture;
    OK(tl_offscreen_frame(renderer, scene, TL_MEASURE_NOTHING, NULL, &error));
    OK(tl_offscreen_picture(renderer, &picture, &error));
    return picture;
}

static void reports(const TlScene *scene, const TlConfig *config) {
    TlMeasurements frame = {.struct_size = sizeof frame};
    TlPassMeasurement pass = {.struct_size = sizeof pass};
    TlBandwidth bytes = {.struct_size = sizeof bytes};
    TlMemory memory = {.struct_size = sizeof memory};
    TlWallTimes times = {.struct_size = sizeof times};
    FAILS(tl_renderer_measurements(renderer, &frame, &error), TL_ERROR_UNAVAILABLE, "no frame");
    FAILS(tl_renderer_bandwidth(renderer, &bytes, &error), TL_ERROR_UNAVAILABLE, "no frame");

    OK(tl_offscreen_frame(renderer, scene, TL_MEASURE_TIME, &times, &error));
    OK(tl_renderer_measurements(renderer, &frame, &error));
    CHECK(times.frame_ms >= times.cpu_ms && times.cpu_ms > 0 && frame.gpu_ms > 0 && frame.uploaded_bytes > 0);
    CHECK(frame.frame == 0 && frame.render_pass_count == 1 && frame.shaded_per_pixel == -1);
    OK(tl_renderer_render_pass(renderer, 0, &pass, &error));
    CHECK(pass.gpu_ms > 0 && pass.draws >= 2 && *pass.name);
    INVALID(tl_renderer_pass(renderer, frame.pass_count, &pass, &error), "past");

    OK(tl_offscreen_frame(renderer, scene, TL_MEASURE_COUNTS, NULL, &error));
    OK(tl_renderer_measurements(renderer, &frame, &error));
    OK(tl_renderer_pass(renderer, 0, &pass, &error));
    CHECK(!strcmp(pass.name, "gbuffer") && pass.samples_passed == SIDE * SIDE / 2 && pass.gpu_ms == -1);
    CHECK(frame.lights_reaching_per_pixel == 0.5 && frame.immediate_mode_bytes > 0);

    char *json;
    OK(tl_renderer_bandwidth(renderer, &bytes, &error));
    OK(tl_renderer_memory(renderer, &memory, &error));
    CHECK(bytes.attachment_store_bytes == 4 * SIDE * SIDE && bytes.attachment_load_bytes == 0 && memory.mesh_bytes > 0);
    SAYS(tl_renderer_plan_json(renderer, &json, &error), json, "\"attachment_store_bytes\":256");
    SAYS(tl_plan_json(config, scene, 10, 10, &json, &error), json, "\"attachment_store_bytes\":400");
    VkFormat halves = VK_FORMAT_R16G16B16A16_SFLOAT;
    SAYS(tl_renderer_preview_json(renderer, config, scene, halves, 10, 10, &json, &error), json, "_store_bytes\":800");
    INVALID(tl_renderer_all_finished(renderer, &error), "offscreen");
}

static void stills_and_surroundings(TlScene *scene) {
    bool finished = false;
    TlStill still = {.struct_size = sizeof still, .width = 20, .height = 20, .format = TL_PIXELS_RADIANCE};
    still.accumulate = 2, still.progress = (TlProgress){count_steps, &finished};
    TlPicture *picture;
    float exposure;
    OK(tl_offscreen_meter(renderer, scene, &exposure, &error));
    OK(tl_offscreen_still(renderer, scene, &still, &picture, &error));
    FAILS(tl_picture_save(picture, "card.png", &error), TL_ERROR_FILE, "card.png");
    OK(tl_picture_save(picture, "card.exr", &error));
    CHECK(finished && exposure > 0.1 && exposure < 10 && has(picture, true, 0.49f, 0.25f, 0.01f));

    TlEnvironment *sky, *same;
    FAILS(tl_scene_get_environment(scene, &same, &error), TL_ERROR_UNAVAILABLE, "environment");
    OK(tl_environment_load("card.exr", &sky, &error));
    tl_environment_destroy(sky);
    OK(tl_environment_studio(&sky, &error));
    tl_environment_destroy(sky);
    OK(tl_environment_create(1, 1, (float[]){0.25f, 0.5f, 2}, &sky, &error));
    OK(tl_scene_set_environment(scene, sky, &error));
    OK(tl_scene_get_environment(scene, &same, &error));
    tl_environment_destroy(same), tl_environment_destroy(sky);
    CHECK(has(picture_of(scene), false, 0.25f, 0.5f, 2));
    OK(tl_scene_set_environment(scene, NULL, &error));
}

static void a_custom_pass(TlScene *scene, TlConfig *config, TlHandle card) {
    TlCustomPass tint = tint_pass(card);
    tint.parameters[2][2] = 0.5f;
    OK(tl_scene_add_custom_pass(scene, &tint, NULL, &error));
    FAILS(tl_offscreen_frame(renderer, scene, TL_MEASURE_TIME, NULL, &error), TL_ERROR_REFUSED, "palette");
    OK(tl_config_set(config, "gbuffer", "palette", &error));
    OK(tl_renderer_set_config(renderer, config, &error));
    CHECK(has(picture_of(scene), true, 0.49f, 0.25f, 0.51f));

    TlConfig *in_force;
    char *text;
    OK(tl_renderer_get_config(renderer, &in_force, &error));
    SAYS(tl_config_get(in_force, "gbuffer", &text, &error), text, "palette");
    tl_config_destroy(in_force);
}

static void a_file(void) {
    FILE *file = fopen("lamp.gltf", "w");
    fputs("{\"asset\":{\"version\":\"2.0\"},\"extensionsUsed\":[\"KHR_materials_sheen\"],"
          "\"scenes\":[{\"nodes\":[]},{\"nodes\":[0]}],\"nodes\":[{\"camera\":0}],"
          "\"cameras\":[{\"type\":\"perspective\",\"perspective\":{\"yfov\":1,\"znear\":1}}]}",
          file);
    fclose(file);
    char warning[256] = "";
    TlLoadOptions options = {.struct_size = sizeof options, .scene = "1", .log = {keep_line, warning}};
    TlScene *scene;
    TlHandle camera;
    double seconds = -1;
    FAILS(tl_scene_load("absent.glb", NULL, &scene, &error), TL_ERROR_FILE, "absent.glb");
    OK(tl_scene_load("lamp.gltf", &options, &scene, &error));
    OK(tl_scene_active_camera(scene, &camera, &error));
    OK(tl_scene_duration(scene, &seconds, &error));
    CHECK(camera && seconds == 0 && strstr(warning, "sheen"));
    tl_scene_destroy(scene);
}

void test_offscreen(void) {
    char *json, logged[256] = "";
    TlGpuOptions options = {.struct_size = sizeof options, .device = "no such", .log = {keep_line, logged}};
    TlGpu *gpu;
    SAYS(tl_gpu_list_json(&json, &error), json, "llvmpipe");
    FAILS(tl_gpu_create(&options, &gpu, &error), TL_ERROR_UNAVAILABLE, "no such");
    options.device = "llvm";
    OK(tl_gpu_create(&options, &gpu, &error));
    SAYS(tl_gpu_info_json(gpu, &json, &error), json, "\"kind\":\"cpu\"");

    TlConfig *config;
    TlHostDevice host = {.struct_size = sizeof host};
    OK(tl_config_create(NULL, &config, &error));
    OK(tl_gpu_host_device(gpu, &host, &error));
    OK(tl_renderer_create(&host, config, &renderer, &error));
    INVALID(tl_offscreen_resize(renderer, 1, 1, TL_PIXELS_SRGB8, &error), "tl_offscreen_create");
    tl_renderer_destroy(renderer);

    TlScene *scene = sunlit_stage();
    TlHandle card = add_card(scene, 0, 0.5f, 0.25f, 0);
    OK(tl_offscreen_create(gpu, config, SIDE, SIDE, TL_PIXELS_SRGB8, &renderer, &error));
    tl_gpu_destroy(gpu);
    reports(scene, config);
    OK(tl_offscreen_resize(renderer, SIDE, SIDE, TL_PIXELS_RADIANCE, &error));
    stills_and_surroundings(scene);
    a_custom_pass(scene, config, card);
    a_file();
    CHECK(!*logged);

    // Wider than any device allows.
    TlTexture wide = {.struct_size = sizeof wide, .name = "banner", .width = 1 << 17, .height = 1};
    TlMaterial material = {.struct_size = sizeof material};
    TlInstance instance = {.struct_size = sizeof instance};
    void *texels = calloc(wide.width, 4);
    wide.texels = texels;
    OK(tl_scene_add_texture(scene, &wide, &material.base_color_texture.texture, &error));
    OK(tl_scene_get_instance(scene, card, &instance, &error));
    OK(tl_scene_set_material(scene, instance.material, &material, &error));
    OK(tl_offscreen_frame(renderer, scene, TL_MEASURE_TIME, NULL, &error));
    CHECK(strstr(logged, "banner") != NULL);

    free(texels);
    tl_scene_destroy(scene);
    tl_renderer_destroy(renderer);
    tl_config_destroy(config);
}
