//! Noticing a picture that is mostly empty or black, and saying which flag would mend it.
//!
//! Such a picture renders quickly and matches any reference, so its figures mislead without looking wrong.

use tilelight::{
    Config, Result, Scene,
    config::{Exposure, Show},
    glam::DVec3,
    headless::{Offscreen, Picture, PixelFormat, Still},
    scene::{AlphaMode, Camera, Instance, Material, Particles},
};

use crate::{
    terminal::{self, units},
    workload::Workload,
};

/// The picture is judged at a grid of points, with this many along its longer side.
const GRID_SIDE: u32 = 96;
/// A pixel is black up to this sRGB byte.
const BLACK_BYTE: u8 = 3;
/// The exposed radiance that has that byte.
const BLACK_RADIANCE: f32 = 1e-3;

/// What a picture is made for, which decides how much of it must show something.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A small object on a plain background makes a good picture.
    Picture,
    /// Figures describe the scene only if it fills much of the frame.
    Measurement,
}

impl Purpose {
    /// The least share of the picture that the scene should cover, and the least share of the scene that should be lit.
    fn least_share(self) -> f64 {
        if self == Self::Picture { 0.02 } else { 1.0 / 3.0 }
    }
}

/// Warns if `picture`, rendered with the metered `config`, is mostly empty or black. Returns the warning.
///
/// It may render one small frame with `offscreen`, whose options are then put back.
pub fn warn_of_view(
    offscreen: &mut Offscreen,
    workload: &Workload,
    config: &Config,
    picture: &Picture,
    purpose: Purpose,
) -> Result<Option<String>> {
    // Every frame is opaque. A driver that executes nothing, as under tools/with-driver, leaves zeros.
    if picture.srgb8().is_some_and(|bytes| bytes.iter().all(|&byte| byte == 0)) {
        let warning = "the driver drew nothing, as a stub does, so its pictures, GPU times and counts mean nothing";
        terminal::warn(warning);
        return Ok(Some(warning.into()));
    }
    let (scene, least) = (&workload.scene, purpose.least_share());
    let reduction = picture.size()[0].max(picture.size()[1]).div_ceil(GRID_SIDE);
    // The grid is that of each view, and the views lie side by side.
    let grid = [picture.size()[0] / config.views, picture.size()[1]].map(|side| side.div_ceil(reduction));
    let lit = lit_points(picture, [grid[0] * config.views, grid[1]], config);
    let has_black_background = scene.environment().is_none() && config.lift == [0.0; 3];
    if has_black_background && share(lit.iter().copied()) >= least {
        return Ok(None);
    }

    let mut covered = covered_points(offscreen, scene, config, grid)?;
    if has_black_background {
        // Whatever shows against black is part of the scene, blended surfaces and particles too.
        covered.iter_mut().zip(&lit).for_each(|(is_covered, is_lit)| *is_covered |= is_lit);
    } else if purpose == Purpose::Picture && has_blended_parts(scene) {
        // They cannot be told from this background, and may be all that the picture is meant to show.
        return Ok(None);
    }
    let covered_share = share(covered.iter().copied());
    let lit_share = share(lit.iter().zip(&covered).filter(|(_, is_covered)| **is_covered).map(|(is_lit, _)| *is_lit));
    let is_black = covered_share > 0.0 && lit_share < least && config.show == Show::Final;
    let problems =
        [(covered_share < least).then(|| empty(scene, covered_share)), is_black.then(|| black(workload, lit_share))];
    let warning = problems.into_iter().flatten().reduce(|first, second| format!("{first}; also, {second}"));
    let consequence =
        if purpose == Purpose::Measurement { "these figures say little about the scene, as " } else { "" };
    Ok(warning.map(|warning| format!("{consequence}{warning}")).inspect(|warning| terminal::warn(warning)))
}

fn has_blended_parts(scene: &Scene) -> bool {
    let is_blended = |material: &Material| material.alpha == AlphaMode::Blend || material.transmission > 0.0;
    scene.count::<Particles>() > 0 || scene.iter::<Material>().any(|(_, material)| is_blended(material))
}

fn share(points: impl Iterator<Item = bool>) -> f64 {
    let (found, all) = points.fold((0, 0), |(found, all), is_found| (found + u32::from(is_found), all + 1));
    f64::from(found) / f64::from(all.max(1))
}

/// For each point of the grid, whether the picture is brighter than black there.
fn lit_points(picture: &Picture, [columns, rows]: [u32; 2], config: &Config) -> Vec<bool> {
    let [width, height] = picture.size().map(u64::from);
    let middle = |index: u32, count: u32, side: u64| (2 * u64::from(index) + 1) * side / (2 * u64::from(count));
    let is_lit = |point: u32| {
        let pixel = (middle(point / columns, rows, height) * width + middle(point % columns, columns, width)) as usize;
        picture.srgb8().is_some_and(|bytes| bytes[4 * pixel..][..3].iter().any(|&byte| byte > BLACK_BYTE))
            || picture.radiance().is_some_and(|it| it[pixel].max_element() * config.exposure.factor() > BLACK_RADIANCE)
    };
    (0..columns * rows).map(is_lit).collect()
}

/// For each point of the grid, whether an opaque surface is drawn there.
fn covered_points(offscreen: &mut Offscreen, scene: &Scene, config: &Config, grid: [u32; 2]) -> Result<Vec<bool>> {
    let mut counting = Config::default();
    (counting.show, counting.exposure) = (Show::Overdraw, Exposure::Fixed(1.0));
    (counting.views, counting.eye_separation) = (config.views, config.eye_separation);
    offscreen.set_config(&counting)?;
    let layers = offscreen.still(scene, &Still::new(grid, PixelFormat::Radiance));
    offscreen.set_config(config)?;
    Ok(layers?.radiance().unwrap_or_default().iter().map(|layers| layers.x > 0.0).collect())
}

fn empty(scene: &Scene, covered_share: f64) -> String {
    if scene.count::<Instance>() + scene.count::<Particles>() == 0 {
        return "the picture is empty: the scene has no objects. If the file has other scenes, pass --scene".into();
    }
    let other_cameras = if scene.count::<Camera>() > 1 { ", or another --camera" } else { "" };
    format!(
        "the picture is mostly empty: the scene covers {:.0}% of it. Pass --eye X,Y,Z and \
         --target X,Y,Z{other_cameras} (the scene spans {} to {})",
        100.0 * covered_share,
        units::point(scene.bounds().min),
        units::point(scene.bounds().max),
    )
}

fn black(workload: &Workload, lit_share: f64) -> String {
    let scene = &workload.scene;
    let camera = scene.active_camera().and_then(|camera| scene.get(camera).ok());
    // A sun behind the viewer's head lights what is in view.
    let sun = camera.map_or(DVec3::ONE, |camera| camera.rotation * DVec3::new(0.0, 0.5, 1.0));
    let exposure = if workload.config.exposure == Exposure::Auto { "" } else { "--exposure auto, " };
    format!(
        "the picture is mostly black: {:.0}% of what is in view shows any light. Pass {exposure}--add-lights 100, \
         --sun {} or --environment FILE",
        100.0 * lit_share,
        units::point(sun),
    )
}
