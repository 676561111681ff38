// Runs the part of the C API's tests that its argument names.
#include "tests.h"

TlError error;

void check(bool condition, const char *what, const char *file, int line) {
    if (condition) return;
    fprintf(stderr, "%s:%d: %s\nlast error: %s\n", file, line, what, error.message);
    exit(1);
}

void keep_line(void *user, const char *message) { snprintf(user, 256, "%s", message); }

TlScene *sunlit_stage(void) {
    TlScene *scene;
    TlCamera camera = {.struct_size = sizeof camera, .projection = TL_PROJECTION_ORTHOGRAPHIC, .far_distance = 8};
    TlLight sun = {.struct_size = sizeof sun, .kind = TL_LIGHT_DIRECTIONAL, .intensity = {3.14159f, 3.14159f, 3.14159f}};
    OK(tl_scene_create(NULL, &scene, &error));
    OK(tl_scene_add_camera(scene, &camera, NULL, &error));
    OK(tl_scene_add_light(scene, &sun, NULL, &error));
    return scene;
}

TlHandle add_card(TlScene *scene, TlHandle mesh, float red, float green, float blue) {
    TlMaterial matte = {.struct_size = sizeof matte, .base_color = {red, green, blue, 1}, .roughness = 1};
    TlInstance card = {
        .struct_size = sizeof card,
        .mesh = mesh,
        .world_from_object = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, -4, 1},
    };
    TlHandle added;
    if (!mesh) OK(tl_scene_add_shape(scene, TL_SHAPE_QUAD, &card.mesh, &error));
    OK(tl_scene_add_material(scene, &matte, &card.material, &error));
    OK(tl_scene_add_instance(scene, &card, &added, &error));
    return added;
}

TlCustomPass tint_pass(TlHandle target) {
    static uint32_t words[1 << 16];
    FILE *file = fopen("tint.spv", "rb");
    CHECK(file != NULL);
    TlCustomPass pass = {.struct_size = sizeof pass, .name = "tint", .spirv = words, .target = target};
    pass.spirv_words = fread(words, 4, 1 << 16, file);
    fclose(file);
    return pass;
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    if (!strcmp(argv[1], "arguments")) test_arguments();
    else if (!strcmp(argv[1], "items")) test_items();
    else if (!strcmp(argv[1], "offscreen")) test_offscreen();
    else if (!strcmp(argv[1], "guest")) test_guest();
    else return 2;
    printf("%s passed\n", argv[1]);
    return 0;
}
