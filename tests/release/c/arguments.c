// Options, and the mistakes that a caller can make.
#include "tests.h"

static void options(void) {
    TlConfig *config, *copy;
    char *text;
    OK(tl_config_create(NULL, &config, &error));
    OK(tl_config_set(config, "Light_Buffer", "RGBA16F", &error));
    FAILS(tl_config_set(config, "aa", "msaa-egde", &error), TL_ERROR_INVALID_OPTION, "`msaa-edge`");
    INVALID(tl_config_set(config, NULL, "on", &error), "key is NULL");
    INVALID(tl_config_set(config, "aa", "\xff", &error), "UTF-8");
    OK(tl_config_create(config, &copy, &error));
    SAYS(tl_config_json(copy, &text, &error), text, "\"light_buffer\":\"rgba16f\"");

    OK(tl_config_set(copy, "technique", "prepass", &error));
    OK(tl_config_resolve(copy, &error));
    SAYS(tl_config_get(copy, "brdf", &text, &error), text, "blinn-phong");
    OK(tl_config_save(copy, "options.toml", &error));
    OK(tl_config_load(config, "options.toml", &error));
    OK(tl_config_set(config, "brdf", "ggx", &error));
    FAILS(tl_config_resolve(config, &error), TL_ERROR_REFUSED, "nearest");
    FAILS(tl_config_load(config, "absent.toml", &error), TL_ERROR_FILE, "absent.toml");
    SAYS(tl_library_json(&text, &error), text, "\"builtin_scenes\":[\"lights\"");

    // A message that is too long is cut, and still ends.
    char endless[4000] = {0};
    memset(endless, 'x', sizeof endless - 1);
    FAILS(tl_config_load(config, endless, &error), TL_ERROR_FILE, "xxx");
    CHECK(strlen(error.message) < sizeof error.message);
    tl_config_destroy(copy);
    tl_config_destroy(config);
}

static void nulls_and_sizes(TlScene *scene) {
    TlLight light = {.struct_size = sizeof light};
    TlHandle untouched = 77;
    CHECK(tl_scene_add_light(NULL, &light, NULL, NULL) == TL_ERROR_INVALID_INPUT);
    INVALID(tl_scene_add_light(NULL, &light, NULL, &error), "TlScene is NULL");
    INVALID(tl_scene_add_light(scene, NULL, NULL, &error), "TlLight is NULL");
    INVALID(tl_scene_create(NULL, NULL, &error), "NULL");
    INVALID(tl_renderer_record(NULL, scene, NULL, &error), "TlRenderer is NULL");
    const uint32_t wrong[] = {0, sizeof(void *), sizeof light - 1, sizeof light + 1, UINT32_MAX};
    for (int at = 0; at < 5; at++) {
        light.struct_size = wrong[at];
        INVALID(tl_scene_add_light(scene, &light, &untouched, &error), "sizeof(TlLight)");
        INVALID(tl_scene_get_light(scene, 0, &light, &error), "struct_size");
    }
    CHECK(untouched == 77);

    TlConfig *config;
    TlRenderer *renderer = NULL;
    TlHostDevice nothing = {.struct_size = sizeof nothing};
    OK(tl_config_create(NULL, &config, &error));
    INVALID(tl_renderer_create(&nothing, config, &renderer, &error), "NULL");
    tl_config_destroy(config);

    tl_text_free(NULL), tl_config_destroy(NULL), tl_scene_destroy(NULL), tl_environment_destroy(NULL);
    tl_renderer_destroy(renderer), tl_gpu_destroy(NULL), tl_picture_destroy(NULL);
}

static void bad_data(TlScene *scene) {
    TlLight light = {.struct_size = sizeof light, .kind = (TlLightKind)9};
    INVALID(tl_scene_add_light(scene, &light, NULL, &error), "9 is no TlLightKind");
    INVALID(tl_scene_add_shape(scene, (TlShape)-1, NULL, &error), "TlShape");

    const float positions[9] = {0};
    const uint32_t indices[3] = {0, 1, 3};
    TlMesh mesh = {.struct_size = sizeof mesh, .vertex_count = 3, .index_count = 3};
    INVALID(tl_scene_add_mesh(scene, &mesh, NULL, &error), "positions are NULL");
    mesh.positions = positions;
    INVALID(tl_scene_add_mesh(scene, &mesh, NULL, &error), "indices are NULL");
    mesh.indices = indices;
    INVALID(tl_scene_add_mesh(scene, &mesh, NULL, &error), "past its 3 vertices");

    TlTexture vast = {.struct_size = sizeof vast, .width = UINT32_MAX, .height = UINT32_MAX, .texels = positions};
    INVALID(tl_scene_add_texture(scene, &vast, NULL, &error), "cannot be");

    TlInstance card = {.struct_size = sizeof card};
    TlHandle handle = add_card(scene, 0, 1, 1, 1);
    OK(tl_scene_get_instance(scene, handle, &card, &error));
    card.world_from_object[3] = 5;
    INVALID(tl_scene_set_instance(scene, handle, &card, &error), "column-major");
    card.world_from_object[3] = NAN;
    INVALID(tl_scene_set_instance(scene, handle, &card, &error), "matrix");
}

static void bad_handles(TlScene *scene) {
    TlInstance card = {.struct_size = sizeof card};
    TlHandle handle = add_card(scene, 0, 1, 1, 1);
    OK(tl_scene_get_instance(scene, handle, &card, &error));
    INVALID(tl_scene_set_instance(scene, card.mesh, &card, &error), "no instance handle");
    INVALID(tl_scene_remove(scene, 0, &error), "not a handle");
    INVALID(tl_scene_remove(scene, UINT64_MAX, &error), "not a handle");
    FAILS(tl_scene_remove(scene, handle + 1000, &error), TL_ERROR_STALE_HANDLE, "instance");
    FAILS(tl_scene_remove(scene, card.mesh, &error), TL_ERROR_IN_USE, "mesh");
    OK(tl_scene_remove(scene, handle, &error));
    CHECK(tl_handle_index(add_card(scene, 0, 1, 1, 1)) == tl_handle_index(handle));
    FAILS(tl_scene_set_instance(scene, handle, &card, &error), TL_ERROR_STALE_HANDLE, "instance");
}

void test_arguments(void) {
    TlScene *scene = sunlit_stage();
    options();
    nulls_and_sizes(scene);
    bad_data(scene);
    bad_handles(scene);
    tl_scene_destroy(scene);
}
