//! Counted traffic against closed forms.

use tilelight::{
    embed::Measure,
    glam::{DAffine3, DVec3, Vec3, dvec3},
    headless::PixelFormat,
    report::{Basis, Bytes, PlanReport, TrafficKind},
    scene::{Filter, Material, Texture, TextureFormat, TextureSlot, builtin},
};

use crate::{
    common::{Driver, assert_silent, gpu},
    scenes::*,
    support::*,
};

const SIDE: u32 = 96;
const PIXELS: u64 = SIDE as u64 * SIDE as u64;

/// A renderer under validation that counts the traffic of square pictures.
struct Counter(Rig);

impl Counter {
    fn on(driver: Driver) -> Self {
        Self(Rig::on(driver, [SIDE; 2], PixelFormat::Srgb8))
    }

    fn count(&mut self, stage: &Stage, options: &str) -> PlanReport {
        let report = self.0.configure(options).offscreen.traffic(stage).unwrap();
        self.0.check_silent().unwrap();
        report
    }
}

fn bytes(report: &PlanReport, kind: TrafficKind) -> Bytes {
    report.traffic.kind(kind).unwrap_or_else(|| panic!("no {kind:?} in {:?}", report.traffic)).bytes
}

fn noise(stage: &mut Stage) -> TextureSlot {
    let texels =
        (0..4 * PIXELS).map(|at| (at.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(at as u32 % 61) >> 20) as u8);
    let texture = with(Texture::new(SIDE, SIDE, TextureFormat::Srgb8, texels.collect()), |it| it.name = "noise".into());
    stage.put(texture).into()
}

/// A card that takes `scale` of the picture's width, with a texture as large as the picture.
fn card(scale: f64, change: impl FnOnce(&mut TextureSlot)) -> Stage {
    with(easel(), |stage| {
        let texture = Some(with(noise(stage), change));
        stage.quad(with(unlit(Vec3::ONE), |it| it.base_color_texture = texture), at(DVec3::ZERO, scale));
    })
}

#[test]
fn a_card_reads_its_texels_once_or_one_level_or_nothing() {
    let hidden = with(card(0.5, |_| {}), |stage| _ = stage.quad(unlit(Vec3::ONE), at(DVec3::Z, 1.0)));
    let cases = [(card(1.0, |_| {}), PIXELS, 0), (card(0.25, |_| {}), PIXELS / 16, 2), (hidden, 0, SIDE.ilog2() + 1)];
    for driver in [Driver::Lavapipe, Driver::SwiftShader] {
        let mut counter = Counter::on(driver);
        for (stage, texels, untouched_levels) in &cases {
            let report = counter.count(stage, "");
            assert_eq!(bytes(&report, TrafficKind::Textures).read_bytes, 4 * texels, "{driver:?}");
            assert_eq!(report.traffic.kind(TrafficKind::Textures).unwrap().basis, Basis::Counted);
            let [texture] = &report.traffic_details.textures[..] else { panic!("{:?}", report.traffic_details) };
            assert_eq!((texture.name.as_str(), texture.untouched_levels), ("noise", *untouched_levels), "{driver:?}");
        }
    }
}

#[test]
fn the_sampler_and_the_view_decide_what_is_touched() {
    let mut counter = Counter::on(Driver::Lavapipe);
    let mut texels = |stage: Stage| bytes(&counter.count(&stage, ""), TrafficKind::Textures).read_bytes / 4;
    // Between two levels both are read, unless the sampler takes the nearest.
    assert_eq!(texels(card(0.375, |_| {})), PIXELS / 4 + PIXELS / 16);
    assert_eq!(texels(card(0.375, |slot| slot.sampler.mipmaps = Some(Filter::Nearest))), PIXELS / 4);
    assert_eq!(texels(card(0.25, |slot| slot.sampler.mipmaps = None)), PIXELS);
    // Twice as large, the middle 48 texels are in view, and the filter reaches into the next block on each side.
    assert_eq!(texels(card(2.0, |_| {})), 56 * 56);
}

#[test]
fn every_technique_reads_the_card_once_under_both_apis() {
    let (stage, mut counter) = (card(1.0, |_| {}), Counter::on(Driver::SwiftShader));
    let techniques = ["forward", "forward-multipass", "prepass", "hybrid api=dynamic", "deferred aa=msaa-edge"];
    for technique in techniques {
        let report = counter.count(&stage, &format!("technique={technique}"));
        assert_eq!(bytes(&report, TrafficKind::Textures).read_bytes, 4 * PIXELS, "{technique}");
        assert_eq!(bytes(&report, TrafficKind::Attachments).total(), 4 * PIXELS, "{technique}");
    }
}

#[test]
fn a_sample_count_that_is_forced_to_change_costs_a_mali_the_whole_gbuffer() {
    let report = Counter::on(Driver::Lavapipe).count(&card(1.0, |_| {}), "aa=msaa-edge output-samples=one");
    // Four samples of 16 bytes are stored and loaded again.
    assert_eq!(bytes(&report, TrafficKind::Attachments).total(), (4 + 2 * 4 * 16) * PIXELS);
}

#[test]
fn textures_are_priced_in_any_block_format() {
    let (stage, mut counter) = (card(1.0, |_| {}), Counter::on(Driver::Lavapipe));
    let as_shipped = counter.count(&stage, "").traffic_details;
    assert_eq!(as_shipped.textures[0].compression_saves_bytes, 4 * PIXELS - 16 * 16 * 16);
    assert_eq!(as_shipped.savings[0].saves_bytes, as_shipped.textures[0].compression_saves_bytes);
    for (format, expected) in [("bc7", PIXELS), ("astc8x8", PIXELS / 4), ("astc10x10", 10 * 10 * 16)] {
        let report = counter.count(&stage, &format!("price-textures={format}"));
        assert_eq!(bytes(&report, TrafficKind::Textures).read_bytes, expected, "{format}");
    }
}

#[test]
fn a_shadow_atlas_is_charged_by_what_is_touched() {
    let report = Counter::on(Driver::Lavapipe).count(&yard(), "shadows=on shadow-atlas=2048");
    let targets = report.traffic.kind(TrafficKind::Targets).unwrap();
    assert_eq!((targets.basis, report.bandwidth.sampled_target_bytes), (Basis::Counted, 2048 * 2048 * 4));
    // Each of four lights' lookups spans three texels each way, and so at most four blocks of 64 bytes.
    assert!((PIXELS..PIXELS * 4 * 4 * 64).contains(&targets.bytes.read_bytes), "{targets:?}");
}

#[test]
fn light_lists_are_charged_only_where_a_surface_looks_them_up() {
    let lit =
        |scale| with(card(scale, |_| {}), |stage| stage.lights(swarm(50, [DVec3::splat(-1.0), DVec3::ONE], 1.0, 0.5)));
    let mut counter = Counter::on(Driver::Lavapipe);
    for technique in ["technique=deferred", "technique=forward"] {
        let [small, large] =
            [0.1, 1.0].map(|scale| bytes(&counter.count(&lit(scale), technique), TrafficKind::Lights).read_bytes);
        let all = counter.0.offscreen.renderer().measurements().unwrap().streamed_bytes;
        // Each of the fifty lights takes 64 bytes.
        assert!(50 * 64 < small && small < large && large < all, "{technique}: {small}, {large} and {all}");
    }
}

#[test]
fn geometry_counts_what_survives_culling_by_each_familys_model() {
    // Seen head on, a cube shows one of its six faces: 2 of 12 triangles, and 4 of 24 vertices.
    let stage = with(easel(), |stage| {
        let (mesh, material) = (stage.put(builtin::cube()), stage.put(Material::default()));
        for x in [-0.5, 0.5, 40.0] {
            stage.put(tilelight::scene::Instance::new(mesh, material, at(dvec3(x, 0.0, 0.0), 0.25)));
        }
    });
    let mut counter = Counter::on(Driver::Lavapipe);
    // Indices and two instances' transforms; and the two full-screen triangles, each of which is binned too.
    let (fixed, screens) = (36 * 2 + 2 * 68, 2 * (3 * 16 + 12));
    let binned = 2 * (4 * (16 + 12) + 2 * 12) + screens;
    let models = [
        ("immediate", fixed + 24 * 20, [0, 0]),
        ("powervr", fixed + 24 * 20, [binned, binned]),
        ("mali", fixed + 24 * 12 + 4 * 20, [binned, binned + 2 * 20 * 16]),
        ("adreno", fixed + 24 * 12 + 6 * 2 + 4 * 20, [3 + 2, 3 + 2]),
    ];
    for (model, geometry, binning) in models {
        let report = counter.count(&stage, &format!("gpu-model={model}"));
        let ours = bytes(&report, TrafficKind::Binning);
        assert_eq!(bytes(&report, TrafficKind::Geometry).read_bytes, geometry, "{model}");
        assert_eq!([ours.read_bytes, ours.write_bytes], binning, "{model}");
        let cube = &report.traffic_details.meshes[0];
        assert_eq!((cube.triangles, cube.visible_triangles), (24, 4));
        assert!((cube.triangles_per_pixel.unwrap() * 24.0 * 24.0 - 2.0).abs() < 1e-3, "{cube:?}");
    }
}

#[test]
fn a_mirrored_instance_still_shows_its_front() {
    let mut counter = Counter::on(Driver::Lavapipe);
    for (scale, visible) in [(dvec3(-0.5, 0.5, 0.5), 2), (dvec3(-0.5, 0.5, -0.5), 0)] {
        let stage = with(easel(), |stage| _ = stage.quad(Material::default(), DAffine3::from_scale(scale)));
        assert_eq!(counter.count(&stage, "").traffic_details.meshes[0].visible_triangles, visible, "{scale}");
    }
}

#[test]
fn compression_follows_the_pixels_and_the_vendors_rules() {
    let mut counter = Counter::on(Driver::Lavapipe);
    let mut share = |stage: &Stage, options: &str, name: &str| {
        let report = counter.count(stage, options);
        let found = report.traffic_details.compression.into_iter().find(|it| it.attachment == name);
        found.map(|it| (it.share, it.uncompressed_because.is_some())).unwrap()
    };
    let (noisy, flat) =
        (card(1.0, |_| {}), with(easel(), |stage| _ = stage.quad(unlit(Vec3::ONE), at(DVec3::ZERO, 1.0))));
    assert!(share(&noisy, "tonemap=none", "target").0 > 0.7);
    assert_eq!(share(&flat, "", "target"), (64.0 / 1024.0, false));
    assert_eq!(share(&flat, "passes=split gpu-model=mali", "depth"), (1.0, true));
    assert_eq!(share(&flat, "passes=split gpu-model=adreno", "depth"), (64.0 / 1024.0, false));
    // Apple's driver stores the G-buffer that the plan takes for transient.
    assert_eq!(share(&flat, "gpu-model=apple", "albedo"), (64.0 / 1024.0, false));
}

#[test]
fn the_totals_are_the_sums_and_a_still_scene_transfers_nothing() {
    let showcase = builtin::load("showcase").unwrap();
    let own: String = showcase.options.iter().map(|(key, value)| format!("{key}={value} ")).collect();
    let mut counter = Counter::on(Driver::Lavapipe);
    let report =
        counter.0.configure(&format!("{own} ambient=auto aa=temporal")).offscreen.traffic(&showcase.scene).unwrap();
    counter.0.check_silent().unwrap();
    assert_eq!(Vec::from_iter(report.traffic.kinds.iter().map(|part| part.kind)), TrafficKind::ALL);
    assert!(report.traffic.kinds.iter().all(|it| (it.bytes.total() == 0) == (it.kind == TrafficKind::Transfers)));
    let total = report.traffic.total();
    assert_eq!(report.traffic.kinds.iter().map(|part| part.bytes.total()).sum::<u64>(), total);
    assert_eq!(report.render_passes.iter().map(|it| it.traffic.total()).sum::<u64>(), total);
    assert!(report.traffic.compressed.unwrap().total() < total);
}

#[test]
fn counting_changes_neither_the_next_picture_nor_the_counts() {
    let (stage, mut rig) = (with(yard(), add_boards), Rig::new([SIDE; 2]));
    let options = "shadows=on shadow-atlas=512 ambient=sh";
    let (before, counts) = (rig.render(&stage, options), rig.count(&stage, options));
    rig.offscreen.traffic(&stage).unwrap();
    let with_traffic = rig.offscreen.renderer().measurements().unwrap().clone();
    assert_eq!((with_traffic.passes, with_traffic.lighting), (counts.passes, counts.lighting));
    assert_eq!(rig.frame(&stage).worst_error(&before, &Mask::all([SIDE; 2])), 0.0);
}

#[test]
fn a_plan_has_only_the_kinds_that_need_no_frame() {
    let report = PlanReport::without_device(&config("passes=split"), &easel(), [SIDE; 2]).unwrap();
    let kinds = Vec::from_iter(report.traffic.kinds.iter().map(|part| part.kind.name()));
    assert_eq!((kinds, report.traffic.compressed), (vec!["attachments", "targets", "transfers"], None));
    let [saving] = &report.traffic_details.savings[..] else { panic!("{:?}", report.traffic_details) };
    assert_eq!((saving.change.as_str(), saving.saves_bytes), ("--passes merged", 40 * PIXELS));
}

#[test]
fn counts_are_not_priced_against_another_plan() {
    let (stage, gpu) = (card(1.0, |_| {}), gpu(Driver::Lavapipe));
    let mut offscreen = tilelight::headless::Offscreen::new(&gpu, &config(""), [SIDE; 2], PixelFormat::Srgb8).unwrap();
    assert_eq!(offscreen.renderer().traffic().unwrap(), None);
    offscreen.frame(&stage, Measure::Traffic).unwrap();
    // This frame uploaded the scene, whose texture is read from the staging buffer and written to its image.
    let report = offscreen.renderer().traffic().unwrap().unwrap();
    assert!(bytes(&report, TrafficKind::Transfers).write_bytes > 4 * PIXELS);
    offscreen.set_config(&config("passes=split")).unwrap();
    assert_eq!(offscreen.renderer().traffic().unwrap(), None);
    assert_silent(&gpu);
}
