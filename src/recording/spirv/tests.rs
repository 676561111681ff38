//! The analysis against shaders whose effects are plain from their GLSL, both as compiled and as optimized.

use proptest::prelude::*;
use shaderc::{CompileOptions, Compiler, OptimizationLevel, ShaderKind};

use super::{AccessKind::*, *};

const DECLARATIONS: &str = "#version 450
    layout(set = 1, binding = 0) uniform sampler2D color;
    layout(set = 1, binding = 1) uniform sampler2D several[4];
    layout(set = 1, binding = 2, r32ui) uniform uimage2D counts;
    layout(set = 1, binding = 3, input_attachment_index = 0) uniform subpassInput albedo;
    layout(set = 1, binding = 4) buffer Results { float results[]; };
    layout(set = 1, binding = 5) uniform sampler2DMS samples;
    layout(push_constant) uniform Push { int pick; };
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 result;
    const bool NEVER = false;
    vec4 fetch(sampler2D image, ivec2 at) { return texelFetch(image, at, 0); }
    vec4 never_called() { return texture(several[0], uv); }
    void shift(inout ivec2 at) { at += 1; }";

fn compiled(body: &str, level: OptimizationLevel) -> Vec<u32> {
    let (source, mut options) = (format!("{DECLARATIONS}\nvoid main() {{ {body} }}"), CompileOptions::new().unwrap());
    options.set_optimization_level(level);
    let compiler = Compiler::new().unwrap();
    compiler
        .compile_into_spirv(&source, ShaderKind::Fragment, "test", "main", Some(&options))
        .unwrap()
        .as_binary()
        .into()
}

#[track_caller]
fn assert_effects(body: &str, images: &[(u32, Option<u32>, AccessKind)], writes_buffers: bool) {
    let images = images.iter().map(|&(binding, element, kind)| ImageAccess { set: 1, binding, element, kind });
    let expected = vec![("main".to_owned(), 4, Some(Effects { images: images.collect(), writes_buffers }))];
    for level in [OptimizationLevel::Zero, OptimizationLevel::Performance] {
        assert_eq!(analyze(&compiled(body, level)), expected, "{level:?}: {body}");
    }
}

#[test]
fn only_what_can_run_reads_an_image() {
    assert_effects("result = vec4(textureSize(color, 0), 0, 0);", &[], false);
    assert_effects("result = vec4(0); if (NEVER) result = texture(color, uv);", &[], false);
    assert_effects("if (pick > 0) result = texture(color, uv);", &[(0, Some(0), Read)], false);
    assert_effects("result = subpassLoad(albedo);", &[(3, Some(0), InputAttachment)], false);
    let arrays = "result = texture(several[2], uv) + textureGather(several[pick], uv);";
    assert_effects(arrays, &[(1, Some(2), Read), (1, None, Read)], false);
}

#[test]
fn writes_to_images_and_buffers_are_found() {
    assert_effects("imageStore(counts, ivec2(0), uvec4(1));", &[(2, Some(0), Write)], false);
    assert_effects("imageAtomicAdd(counts, ivec2(0), 1u);", &[(2, Some(0), Read), (2, Some(0), Write)], false);
    assert_effects("results[pick] = 1.0;", &[], true);
    assert_effects("result = vec4(results[pick]);", &[], false);
}

#[test]
fn the_own_pixel_is_followed_through_variables_and_calls() {
    for body in [
        "result = texelFetch(color, ivec2(gl_FragCoord.xy), 0);",
        "ivec2 at = ivec2(gl_FragCoord.x, gl_FragCoord.y); result = fetch(color, at);",
        "uvec2 at = uvec2(floor(gl_FragCoord.yx)); result = fetch(color, ivec2(at.yx));",
    ] {
        assert_effects(body, &[(0, Some(0), ReadOwnPixel)], false);
    }
    assert_effects("result = texelFetch(samples, ivec2(gl_FragCoord), pick);", &[(5, Some(0), ReadOwnPixel)], false);
}

#[test]
fn a_near_miss_is_not_the_own_pixel() {
    for body in [
        "result = texelFetch(color, ivec2(gl_FragCoord.yx), 0);",
        "result = texelFetch(color, ivec2(gl_FragCoord.xy) + 1, 0);",
        "result = texelFetch(color, ivec2(gl_FragCoord.xy), 1);",
        "result = texelFetchOffset(color, ivec2(gl_FragCoord.xy), 0, ivec2(1, 0));",
        "result = texelFetch(color, floatBitsToInt(gl_FragCoord.xy), 0);",
        "ivec2 at = ivec2(gl_FragCoord.xy); at.x = pick; result = fetch(color, at);",
        "ivec2 at = ivec2(gl_FragCoord.xy); shift(at); result = fetch(color, at);",
        "ivec2 at = ivec2(gl_FragCoord.xy); if (pick > 0) at = ivec2(0); result = fetch(color, at);",
        "result = texture(color, uv);",
    ] {
        assert_effects(body, &[(0, Some(0), Read)], false);
    }
}

#[test]
fn damaged_code_is_survived() {
    let body = "ivec2 at = ivec2(gl_FragCoord.xy); result = fetch(several[1], at); results[0] = 1.0;";
    let whole = compiled(body, OptimizationLevel::Zero);
    let changes = prop::collection::vec((0..whole.len(), 0..120u32), 1..6);
    let outcome = proptest::test_runner::TestRunner::deterministic().run(&changes, |changes| {
        let mut words = whole.clone();
        changes.into_iter().for_each(|(at, word)| words[at] = word);
        prop_assert!(analyze(&words).len() <= 2);
        Ok(())
    });
    outcome.unwrap();
}
