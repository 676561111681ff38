#version 450
// A custom pass that uses each name of the GLSL includes that the release offers to hooks and custom passes. It adds
// parameter 0 where all of them do what they should, and red where any does not.
#include "custom.glsl"
#include "display.glsl"
#include "noise.glsl"

bool near(vec3 found, vec3 expected) { return distance(found, expected) < 0.02; }
bool near(float found, float expected) { return abs(found - expected) < 0.02; }

// The surface faces an orthographic camera at the origin from 3 units away. The picture is 2 units and 32 pixels high.
bool knows_its_place(Surface surface) {
    float depth = load_depth(THIS_SAMPLE);
    vec3 position = surface.position, ahead = vec3(0, 0, 1);
    return near(position_at(this_uv(), depth), position) && near(distance_at(depth), 3.0) && near(clip_w(3.0), 1.0)
        && near(ndc_of(position).z, depth) && near(towards_eye(position), ahead) && near(surface.to_eye, ahead)
        && near(world_position(surface), position) && near(world_direction(surface.normal), ahead)
        && near(16.0 * pixel_footprint(3.0), 1.0) && near(depth_gap(depth, depth), 0.0)
        && near(32.0 * push.pixel_size.y, 1.0) && near(32.0 * uv_at(vec2(0)).x, floor(gl_FragCoord.x) + 0.5)
        && near((view.clip_from_view * view.view_from_world * vec4(position, 1)).z, depth)
        && near(view.eye_high + view.eye_low, vec3(view.jitter, view.perspective))
        && length(motion_back(position, position)) < 0.01 && length(sample_offset(SAMPLES - 1)) < 0.7;
}

// Its material is matte, and half green.
bool knows_its_material(Surface surface) {
    Texels texels = load_texels(THIS_SAMPLE);
    Texels again = pack_surface(surface, object_of(texels), material_of(texels));
    return near(surface.color, vec3(0, 0.5, 0)) && near(surface.metallic, 0.0) && near(surface.roughness, 1.0)
        && near(unpack_surface(again, surface.position).color, read_surface().color) && !is_unlit(surface)
        && near(facing(surface), 1.0) && near(schlick_weight(0.5), 1.0 / 32.0) && near(DIELECTRIC_F0, 0.04);
}

bool has_its_helpers(Surface surface) {
    vec3 color = vec3(0.1, 0.4, 0.2), noise = vec3(smooth_noise(color), fractal_noise(color), pixel_noise(color.xy));
    return near(peak(color), 0.4) && near(luminance(vec3(1)), 1.0) && near(PI, 3.14) && near(frame.exposure, 1.0)
        && near(normalize_or(vec3(0), color), color) && length(spiral(3, 8, 0.5)) < 1.0
        && peak(abs(noise - 0.5)) <= 0.5 && peak(abs(cell_noise(vec3(1, 2, 3)) - 0.5)) <= 0.5
        && near(encode_light(vec4(color, 0)).rgb, encode_color(color).rgb) && encode_premultiplied(color, 0.5).a == 0.5
        && near(decode_light(vec4(color, 0)).rgb, color) && near(from_mixable(to_mixable(color)).rgb, color)
        && near(srgb_encode(vec3(0.5)), vec3(0.735)) && peak(environment_radiance(surface.normal, 0.5)) >= 0.0;
}

vec4 shade(Surface surface) {
    bool is_right = knows_its_place(surface) && knows_its_material(surface) && has_its_helpers(surface);
    return is_right ? parameter(0) : vec4(1, 0, 0, 0);
}
