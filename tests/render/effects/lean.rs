//! The savings of `--preset lean`: what each does to the plan, and that half-size occlusion keeps to its surface.
//! tests/cli/lean.rs holds the bytes and the error of whole frames.

use tilelight::{
    Scene,
    glam::{DAffine3, DVec3, Vec3, dvec3},
    report::PlanReport,
    scene::{Camera, Light, builtin},
};

use super::props::*;
use crate::{caster::Caster, support::*};

const TARGET: [u32; 2] = [640, 360];
const EFFECTS: &str = "shadows=on ambient=sh ssao=on glow=on";

fn plan(scene: &Scene, options: &str) -> PlanReport {
    PlanReport::without_device(&config(options), scene, TARGET).unwrap()
}

/// The size and format of the attachment `name`, if the plan has it.
fn attachment<'a>(plan: &'a PlanReport, name: &str) -> Option<([u32; 2], &'a str)> {
    plan.render_passes.iter().find_map(|render_pass| {
        Some((render_pass.size, render_pass.attachments.iter().find(|it| it.name == name)?.format.as_str()))
    })
}

fn lit_by(lights: &[Light]) -> Stage {
    let mut stage = Stage::default();
    stage.floor(grey(), 1.0);
    stage.lights(lights.iter().copied());
    stage
}

fn sun() -> Light {
    Light::directional(-Vec3::Y, Vec3::ONE)
}

#[test]
fn the_preset_turns_nothing_on_and_other_options_win_in_any_order() {
    let stage = lit_by(&[sun()]);
    assert_eq!(plan(&stage, "preset=lean"), plan(&stage, ""));

    let (plain, lean) = (plan(&stage, EFFECTS), plan(&stage, &format!("{EFFECTS} preset=lean")));
    assert_eq!(plan(&stage, &format!("{EFFECTS} guide_size=half shadow_depth=d16 shadow_sizing=fit")), lean);
    let undone = "guide_size=full shadow_depth=d32 shadow_sizing=fill";
    assert_eq!(plan(&stage, &format!("{EFFECTS} preset=lean {undone}")), plain);
    assert_eq!(plan(&stage, &format!("{undone} preset=lean {EFFECTS}")), plain);
    let larger = plan(&stage, &format!("shadow_atlas=4096 preset=lean {EFFECTS}"));
    assert_eq!(attachment(&larger, "shadow atlas"), Some(([4096; 2], "D16_UNORM")));

    let resolved = config(&format!("{EFFECTS} preset=lean")).resolved().unwrap();
    assert_eq!(PlanReport::without_device(&resolved, &stage, TARGET).unwrap(), lean);
    assert_eq!(resolved.resolved().unwrap(), resolved);
}

#[test]
fn the_lean_atlas_is_no_larger_than_its_maps_and_a_lamp_with_no_range_keeps_it_in_floats() {
    let point = Light::point(DVec3::Y, Vec3::ONE, 9.0);
    let spot = point.with_cone(-Vec3::Y, 0.5, 0.6);
    for (lights, cascades, expected) in [
        (&[sun()][..], 4, ([1536, 1536], "D16_UNORM")),
        (&[sun()], 2, ([1536, 768], "D16_UNORM")),
        (&[sun()], 1, ([768, 768], "D16_UNORM")),
        (&[spot], 4, ([768, 768], "D16_UNORM")),
        (&[point], 4, ([1536, 768], "D16_UNORM")),
        (&[with(point, |it| it.range = f32::INFINITY)], 4, ([1536, 768], "D32_SFLOAT")),
        (&[point; 30], 4, ([1536, 1536], "D16_UNORM")),
    ] {
        let plan = plan(&lit_by(lights), &format!("shadows=on preset=lean cascades={cascades}"));
        assert_eq!(attachment(&plan, "shadow atlas"), Some(expected), "{lights:?}");
    }
}

#[test]
fn the_picture_leaves_the_tile_in_four_bytes_where_the_tile_has_room() {
    let opaque = lit_by(&[sun()]);
    let blending = with(opaque.clone(), |stage| _ = stage.quad(blended(grey(), 0.5), DAffine3::IDENTITY));
    for (stage, options, bytes, bits) in [
        (&opaque, "", 4, 96),
        (&opaque, "aa=msaa-edge", 4, 128),
        (&opaque, "technique=forward", 4, 96),
        (&opaque, "aa=msaa-edge post_buffer=rgba16f", 8, 160),
        (&opaque, "light_buffer=rgba16f", 8, 128),
        (&blending, "", 8, 128),
        (&blending, "post_buffer=r11g11b10", 4, 160),
    ] {
        let main = &plan(stage, &format!("glow=on {options}")).render_passes[0];
        let stored = main.bandwidth.attachment_store_bytes / u64::from(TARGET[0] * TARGET[1]);
        assert_eq!((main.name.as_str(), stored, main.color_bits_per_sample), ("main", bytes, bits), "{options}");
    }
}

#[test]
fn the_glow_draws_no_guide_until_a_material_has_its_own_strength() {
    let mut stage = lit_by(&[sun()]);
    assert_eq!(attachment(&plan(&stage, "glow=on"), "guide depth"), None);
    stage.quad(with(grey(), |it| it.glow = 2.0), DAffine3::IDENTITY);
    assert_eq!(attachment(&plan(&stage, "glow=on"), "glow strength"), Some((TARGET, "R16_SFLOAT")));
    assert_eq!(attachment(&plan(&stage, "glow=on preset=lean"), "glow strength"), Some(([320, 180], "R16_SFLOAT")));
}

/// A tilted card floats far in front of a dark crease. Nothing occludes the card, so any darkening along its outline
/// has been taken from the crease behind it.
#[test]
fn half_size_occlusion_does_not_cross_an_outline_at_any_scale_or_size() {
    let mut results = Vec::new();
    for (scale, size) in [(1.0, [192, 192]), (1e-3, [192, 192]), (1e3, [191, 193])] {
        let mut stage = Stage::default();
        stage.floor(grey(), 8.0 * scale);
        stage.quad(grey(), at(DVec3::ZERO, 8.0 * scale));
        stage.quad(grey(), at(dvec3(0.5, 1.5, 2.0) * scale, 0.3 * scale) * DAffine3::from_rotation_z(0.3));
        stage.object(builtin::cube(), grey(), at(dvec3(-1.5, 0.3, 0.3) * scale, 0.3 * scale));
        stage.set_environment(environment(|_| DVec3::ONE));
        stage.camera(Camera::look_at(dvec3(1.0, 3.0, 4.0) * scale, DVec3::ZERO));

        let mut rig = Rig::new(size);
        let [open, full, half] =
            ["", "ssao=on", "ssao=on guide_size=half"].map(|it| rig.render(&stage, &format!("ambient=sh {it}")));
        let distances = Caster::new(&stage).map(size, |surface| DVec3::splat(surface.distance / scale));
        let card = distances.select(|it| (0.1..3.2).contains(&it.x));
        let (outline, behind) = (card.and(&(!&card).grown()), (!&card).and(&card.grown()));
        assert!(full.worst_error(&open, &behind) > 0.1, "no crease passes behind the card");
        results.push(check_at_most("card's outline", half.worst_error(&open, &outline), 0.02, [&half, &open]));

        let [ours, theirs] = [&half, &full].map(|it| it.difference(&open));
        results.push(check_close("half-size occlusion", &ours, &theirs, &Mask::all(size), 0.3));
    }
    assert_all(results);
}
