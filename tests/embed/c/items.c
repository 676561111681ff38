// The initializers, what 0 means with and without them, handles of other scenes, and the version. It needs no device.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tilelight.h>

#include "check.h"

#if TL_VERSION < 1000 || TL_VERSION % 1000 != TL_VERSION_PATCH
#error "the preprocessor cannot compare TL_VERSION"
#endif

#define INVALID(call, cause) CHECK((call) == TL_ERROR_INVALID_INPUT && strstr(error.message, cause))

static TlHandle materials(TlScene *scene) {
    TlMaterial material, plain = {.struct_size = sizeof plain};
    TlHandle handle;
    memset(&material, 0xff, sizeof material);
    OK(tl_material_init(&material, sizeof material, &error));
    OK(tl_scene_add_material(scene, &material, &handle, &error));
    OK(tl_scene_get_material(scene, handle, &plain, &error));
    CHECK(plain.base_color[0] == 1 && plain.base_color[3] == 1 && plain.roughness == 0.5f && plain.glow == 1);
    CHECK(plain.fresnel[0] == 0 && plain.alpha_cutoff == 0 && !plain.normal_texture.texture && !plain.zeros);

    // Black has faded out, and stays so through a read and a write.
    memset(material.base_color, 0, sizeof material.base_color);
    memset(material.fresnel, 0, sizeof material.fresnel);
    material.glow = 0;
    for (int round = 0; round < 2; round++) {
        OK(tl_scene_set_material(scene, handle, &material, &error));
        OK(tl_scene_get_material(scene, handle, &material, &error));
        CHECK(material.base_color[0] == 0 && material.base_color[3] == 0 && material.glow == 0);
        CHECK(material.fresnel[0] == 0 && material.alpha_cutoff == 0.5f && material.zeros == TL_ZERO_IS_ZERO);
    }

    // A struct that is to be filled may hold garbage.
    plain.zeros = 1;
    OK(tl_scene_get_material(scene, handle, &plain, &error));
    CHECK(plain.base_color[3] == TL_ZERO && plain.fresnel[0] == TL_ZERO && plain.zeros == TL_ZERO_IS_DEFAULT);
    plain.zeros = 1;
    INVALID(tl_scene_set_material(scene, handle, &plain, &error), "TL_ZERO_IS_ZERO");

    // A program from before that field has its defaults, whatever follows its struct.
    material.struct_size = offsetof(TlMaterial, zeros);
    OK(tl_scene_set_material(scene, handle, &material, &error));
    OK(tl_scene_get_material(scene, handle, &material, &error));
    CHECK(material.base_color[3] == 1 && material.fresnel[0] == 0);

    INVALID(tl_material_init(&material, sizeof &material, &error), "sizeof(TlMaterial)");
    INVALID(tl_material_init(&material, offsetof(TlMaterial, zeros), &error), "sizeof(TlMaterial)");
    INVALID(tl_material_init(NULL, sizeof material, &error), "NULL");
    return handle;
}

static void lights(TlScene *scene) {
    TlLight light, plain = {.struct_size = sizeof plain};
    TlHandle handle;
    OK(tl_light_init(&light, sizeof light, &error));
    CHECK(isinf(light.range) && light.direction[2] == -1 && light.outer_angle > 0.78f);
    light.kind = TL_LIGHT_SPOT, light.range = 0, light.outer_angle = 0;
    OK(tl_scene_add_light(scene, &light, &handle, &error));
    OK(tl_scene_get_light(scene, handle, &plain, &error));
    CHECK(plain.range == TL_ZERO && plain.outer_angle == TL_ZERO);
    OK(tl_scene_set_light(scene, handle, &plain, &error));
    OK(tl_scene_get_light(scene, handle, &light, &error));
    CHECK(light.range == 0 && light.outer_angle == 0);
    light.direction[2] = 0;
    INVALID(tl_scene_set_light(scene, handle, &light, &error), "no length");
}

static void cameras(TlScene *scene) {
    TlCamera camera;
    OK(tl_camera_init(&camera, sizeof camera, &error));
    OK(tl_scene_add_camera(scene, &camera, NULL, &error));
    CHECK(camera.rotation[3] == 1 && camera.near_distance == 0.1 && camera.half_height == 1);
    OK(tl_camera_look_at((double[]){5, 0, 0}, (double[]){0, 0, 0}, &camera, &error));
    camera.yfov = 0;
    CHECK(tl_scene_add_camera(scene, &camera, NULL, &error) == TL_ERROR_INVALID_INPUT);
}

static void layers(TlScene *scene, TlHandle material) {
    TlProbe probe, plain_probe = {.struct_size = sizeof plain_probe};
    TlInstance object, plain = {.struct_size = sizeof plain};
    TlHandle handle;
    OK(tl_probe_init(&probe, sizeof probe, &error));
    OK(tl_instance_init(&object, sizeof object, &error));
    CHECK(probe.layers == UINT32_MAX && object.layers == 1 && object.world_from_object[15] == 1);
    probe.bounds = (TlBounds){{-1, -1, -1}, {1, 1, 1}};
    probe.layers = object.layers = 0, object.material = material;
    OK(tl_scene_add_shape(scene, TL_SHAPE_QUAD, &object.mesh, &error));
    OK(tl_scene_add_probe(scene, &probe, &object.probe, &error));
    OK(tl_scene_add_instance(scene, &object, &handle, &error));
    OK(tl_scene_get_probe(scene, object.probe, &plain_probe, &error));
    OK(tl_scene_get_instance(scene, handle, &plain, &error));
    OK(tl_scene_get_instance(scene, handle, &object, &error));
    CHECK(plain_probe.no_layers && plain.no_layers && object.layers == 0 && !object.no_layers);
}

static void other_scenes(TlScene *scene, TlHandle material) {
    TlScene *other, *copy;
    OK(tl_scene_create(NULL, &other, &error));
    TlHandle foreign = materials(other);
    CHECK(tl_handle_index(foreign) == tl_handle_index(material));
    CHECK(tl_scene_remove(scene, foreign, &error) == TL_ERROR_STALE_HANDLE && strstr(error.message, "another scene"));
    OK(tl_scene_create(other, &copy, &error));
    OK(tl_scene_remove(copy, foreign, &error));
    tl_scene_destroy(copy);
    tl_scene_destroy(other);
}

int main(void) {
    TlScene *scene;
    OK(tl_scene_create(NULL, &scene, &error));
    TlHandle material = materials(scene);
    other_scenes(scene, material);
    lights(scene);
    cameras(scene);
    layers(scene, material);
    tl_scene_destroy(scene);
    CHECK(tl_version() == TL_VERSION);
    printf("%d.%d.%d passed\n", TL_VERSION_MAJOR, TL_VERSION_MINOR, TL_VERSION_PATCH);
    return 0;
}
