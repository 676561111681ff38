// Each kind of item: its defaults, and that what is set is what is read back.
#include "tests.h"

#define SAME(a, b) (memcmp(a, b, sizeof(a)) == 0)

static TlScene *scene;

static size_t count_of(TlKind kind) {
    size_t count;
    OK(tl_scene_list(scene, kind, NULL, 0, &count, &error));
    return count;
}

static TlHandle textures(void) {
    const uint8_t bytes[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    const float cell[4] = {1, 0.5f, 0.25f, -2};
    TlTexture image = {.struct_size = sizeof image, .name = "tiles", .width = 2, .height = 1, .texels = bytes};
    TlTexture field = {.struct_size = sizeof field, .format = TL_TEXTURE_DISTANCE_FIELD, .width = 1, .height = 1};
    TlTexture read = {.struct_size = sizeof read};
    TlHandle of_image, of_field;
    field.texels = cell;
    OK(tl_scene_add_texture(scene, &image, &of_image, &error));
    OK(tl_scene_add_texture(scene, &field, &of_field, &error));
    INVALID(tl_scene_set_texture(scene, of_image, &field, &error), "distance field");
    OK(tl_scene_get_texture(scene, of_field, &read, &error));
    CHECK(read.format == TL_TEXTURE_DISTANCE_FIELD && read.depth == 1 && SAME(cell, read.texels));
    image.format = TL_TEXTURE_LINEAR8;
    OK(tl_scene_set_texture(scene, of_image, &image, &error));
    OK(tl_scene_get_texture(scene, of_image, &read, &error));
    CHECK(!strcmp(read.name, "tiles") && read.format == TL_TEXTURE_LINEAR8 && read.width == 2 && SAME(bytes, read.texels));
    return of_image;
}

static TlHandle materials(TlHandle texture) {
    TlMaterial given = {.struct_size = sizeof given}, read = given;
    TlHandle plain, rich;
    OK(tl_scene_add_material(scene, &given, &plain, &error));
    OK(tl_scene_get_material(scene, plain, &read, &error));
    CHECK(read.base_color[0] == 1 && read.base_color[3] == 1 && read.glow == 1 && read.normal_scale == 1);
    CHECK(read.occlusion_strength == 1 && read.roughness == 0 && !read.base_color_texture.texture && !*read.name);

    given.metallic = 0.25f, given.emissive[1] = 7, given.glow = TL_ZERO, given.fresnel[3] = 0.5f;
    given.alpha_mode = TL_ALPHA_MASK, given.double_sided = true, given.mask_material = plain;
    given.normal_texture = (TlTextureSlot){.texture = texture, .uv_set = 1, .wrap = {TL_WRAP_CLAMP, TL_WRAP_MIRROR}};
    given.mask_texture = (TlTextureSlot){.texture = texture, .transform = {2, 0, 0, 3, 4, 5}, .minify_nearest = true};
    OK(tl_scene_add_material(scene, &given, &rich, &error));
    OK(tl_scene_get_material(scene, rich, &read, &error));
    OK(tl_scene_set_material(scene, rich, &read, &error));
    OK(tl_scene_get_material(scene, rich, &read, &error));
    CHECK(read.metallic == 0.25f && read.emissive[1] == 7 && read.glow == TL_ZERO && SAME(read.fresnel, given.fresnel));
    CHECK(read.alpha_mode == TL_ALPHA_MASK && read.alpha_cutoff == 0.5f && read.double_sided && !read.unlit);
    CHECK(read.normal_texture.uv_set == 1 && SAME(read.normal_texture.wrap, given.normal_texture.wrap));
    CHECK(read.mask_material == plain && SAME(read.mask_texture.transform, given.mask_texture.transform));
    CHECK(read.mask_texture.minify_nearest && !read.mask_texture.magnify_nearest && !read.mask_texture.no_mipmaps);
    return plain;
}

static TlHandle meshes(TlHandle material) {
    const float positions[9] = {0, 0, 0, 1, 0, 0, 0, 2, 0}, uvs[6] = {0, 0, 1, 0, 0, 1};
    const float colors[12] = {1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1};
    const uint32_t indices[3] = {2, 0, 1};
    const TlHandle each[3] = {material, material, material};
    TlMesh given = {.struct_size = sizeof given, .vertex_count = 3, .index_count = 3, .indices = indices}, read = given;
    given.positions = positions, given.uvs[1] = uvs, given.colors = colors, given.materials = each;
    TlHandle mesh;
    OK(tl_scene_add_mesh(scene, &given, &mesh, &error));
    OK(tl_scene_get_mesh(scene, mesh, &read, &error));
    OK(tl_scene_set_mesh(scene, mesh, &read, &error));
    OK(tl_scene_get_mesh(scene, mesh, &read, &error));
    CHECK(SAME(positions, read.positions) && SAME(indices, read.indices) && SAME(uvs, read.uvs[1]));
    CHECK(SAME(colors, read.colors) && SAME(each, read.materials) && !read.normals && !read.uvs[0] && !read.host);
    return mesh;
}

static void lights_and_cameras(void) {
    TlLight light = {.struct_size = sizeof light, .kind = TL_LIGHT_SPOT};
    TlHandle handle, active;
    OK(tl_scene_add_light(scene, &light, &handle, &error));
    OK(tl_scene_get_light(scene, handle, &light, &error));
    CHECK(isinf(light.range) && light.direction[2] == -1 && fabs(light.outer_angle - atan(1)) < 1e-6 && !light.no_shadow);
    light.position[0] = 1e9 + 0.001, light.no_shadow = true;
    OK(tl_scene_set_light(scene, handle, &light, &error));
    OK(tl_scene_get_light(scene, handle, &light, &error));
    CHECK(light.position[0] == 1e9 + 0.001 && light.no_shadow && light.kind == TL_LIGHT_SPOT);

    TlCamera camera = {.struct_size = sizeof camera};
    OK(tl_scene_active_camera(scene, &active, &error));
    CHECK(active == 0);
    OK(tl_scene_add_camera(scene, &camera, NULL, &error));
    OK(tl_camera_look_at((double[]){5, 0, 0}, (double[]){0, 0, 0}, &camera, &error));
    CHECK(camera.position[0] == 5 && fabs(camera.rotation[1] - sqrt(0.5)) < 1e-9 && isinf(camera.far_distance));
    OK(tl_camera_framing(&(TlBounds){{9, -1, -1}, {11, 1, 1}}, 1, &camera, &error));
    CHECK(camera.position[0] > 10 && camera.position[2] > 1);
    OK(tl_scene_add_camera(scene, &camera, &handle, &error));
    OK(tl_scene_use_camera(scene, handle, &error));
    OK(tl_scene_active_camera(scene, &active, &error));
    CHECK(active == handle);

    const float reversed[16] = {1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, -1, 0, 0, 0.1f, 0};
    camera.projection = TL_PROJECTION_MATRIX;
    memcpy(camera.matrix, reversed, sizeof reversed);
    OK(tl_scene_set_camera(scene, handle, &camera, &error));
    OK(tl_scene_get_camera(scene, handle, &camera, &error));
    CHECK(camera.projection == TL_PROJECTION_MATRIX && SAME(reversed, camera.matrix));
}

static void objects_and_effects(TlHandle mesh, TlHandle material) {
    TlProbe probe = {.struct_size = sizeof probe, .bounds = {{-1, -1, -1}, {1, 2, 3}}};
    TlInstance object = {.struct_size = sizeof object, .mesh = mesh, .material = material};
    TlHandle of_object, handle;
    OK(tl_scene_add_probe(scene, &probe, &object.probe, &error));
    OK(tl_scene_get_probe(scene, object.probe, &probe, &error));
    CHECK(probe.layers == UINT32_MAX && probe.bounds.max[2] == 3);
    probe.no_layers = true;
    OK(tl_scene_set_probe(scene, object.probe, &probe, &error));
    OK(tl_scene_get_probe(scene, object.probe, &probe, &error));
    CHECK(probe.layers == 0);

    TlBounds bounds;
    OK(tl_scene_add_instance(scene, &object, &of_object, &error));
    OK(tl_scene_get_instance(scene, of_object, &object, &error));
    CHECK(object.layers == 1 && object.world_from_object[10] == 1 && object.probe && !object.no_shadow);
    object.world_from_object[13] = 10;
    OK(tl_scene_set_instance(scene, of_object, &object, &error));
    OK(tl_scene_bounds(scene, &bounds, &error));
    CHECK(bounds.min[1] == 10 && bounds.max[1] == 12);

    const TlParticle two[2] = {{{1, 2, 3}, 0.5f, {1, 1, 1, 1}}, {{4, 5, 6}, 2, {9, 0, 0, 0.5f}}};
    TlParticles smoke = {.struct_size = sizeof smoke};
    OK(tl_scene_add_particles(scene, &smoke, &handle, &error));
    OK(tl_scene_set_particles(scene, handle, &(TlParticles){sizeof smoke, 2, two}, &error));
    OK(tl_scene_get_particles(scene, handle, &smoke, &error));
    CHECK(smoke.count == 2 && smoke.particles[1].position[2] == 6 && SAME(two[1].color, smoke.particles[1].color));

    TlCustomPass pass = tint_pass(material);
    OK(tl_scene_add_custom_pass(scene, &pass, &handle, &error));
    pass.target = of_object, pass.blend = TL_BLEND_OVER, pass.parameters[3][1] = 8;
    OK(tl_scene_set_custom_pass(scene, handle, &pass, &error));
    OK(tl_scene_get_custom_pass(scene, handle, &pass, &error));
    CHECK(pass.target == of_object && pass.blend == TL_BLEND_OVER && pass.parameters[3][1] == 8);
    CHECK(!strcmp(pass.name, "tint") && pass.spirv[0] == 0x07230203 && !pass.multisampled_spirv);
}

// In this order, nothing is in use when its turn comes.
static void remove_everything(void) {
    const TlKind order[] = {TL_KIND_CUSTOM_PASS, TL_KIND_PARTICLES, TL_KIND_CAMERA,   TL_KIND_LIGHT,  TL_KIND_INSTANCE,
                            TL_KIND_PROBE,       TL_KIND_MESH,      TL_KIND_MATERIAL, TL_KIND_TEXTURE};
    for (int at = 0; at < 9; at++) {
        TlHandle handles[4];
        size_t count;
        OK(tl_scene_list(scene, order[at], handles, 4, &count, &error));
        CHECK(count >= 1 && count <= 4);
        while (count--) OK(tl_scene_remove(scene, handles[count], &error));
        CHECK(count_of(order[at]) == 0);
    }
}

static void whole_scenes(void) {
    size_t saved;
    for (int card = 0; card < 3; card++) add_card(scene, 0, 0.1f * card, 1, 1);
    OK(tl_scene_merge_meshes(scene, &saved, &error));
    OK(tl_scene_scatter_lights(scene, 25, 1, &error));
    CHECK(saved == 2 && count_of(TL_KIND_INSTANCE) == 1 && count_of(TL_KIND_LIGHT) == 25);

    TlScene *original = scene;
    OK(tl_scene_create(original, &scene, &error));
    tl_scene_destroy(original);
    CHECK(count_of(TL_KIND_LIGHT) == 25);
    tl_scene_destroy(scene);

    TlConfig *config;
    TlLight before = {.struct_size = sizeof before}, after = before;
    TlHandle first;
    size_t count;
    OK(tl_config_create(NULL, &config, &error));
    INVALID(tl_scene_load_builtin("teapot", config, &scene, &error), "showcase");
    OK(tl_scene_load_builtin("lights", config, &scene, &error));
    OK(tl_scene_list(scene, TL_KIND_LIGHT, &first, 1, &count, &error));
    OK(tl_scene_get_light(scene, first, &before, &error));
    OK(tl_scene_animate(scene, 1.5, &error));
    OK(tl_scene_get_light(scene, first, &after, &error));
    CHECK(count == 1024 && !SAME(before.position, after.position));
    tl_config_destroy(config);
}

void test_items(void) {
    OK(tl_scene_create(NULL, &scene, &error));
    TlHandle material = materials(textures());
    lights_and_cameras();
    objects_and_effects(meshes(material), material);
    remove_everything();
    whole_scenes();
    tl_scene_destroy(scene);
}
