//! Each technique writes out which passes run, in which render passes and subpasses.
//!
//! A frame is [`before`] (shadows, probes and guides), the technique's own passes up to a [`Lit`] picture, what is
//! blended [`over`] it, and the way to the target in [`finish`].

mod api;
mod before;
mod deferred;
mod finish;
mod forward;
mod host_images;
mod hybrid;
mod inferred;
mod inspect;
mod output;
mod over;
mod post;
mod prepass;
pub mod savings;
mod stages;
#[cfg(test)]
mod tests;

use crate::{
    Config, Result, Scene,
    config::{
        self, AntiAliasing, Passes, Show, Technique,
        rules::{refuse, with_nearest},
    },
    error::ensure,
    ledger::Pricing,
    passes::{SceneTraits, Setup, Target, gbuffer::GBuffer},
    plan::{Builder, DeviceCaps, Hook, Image, Plan, format},
    report::PlanReport,
};

/// What a technique leaves, in a render pass that is still open.
#[derive(Clone, Copy)]
struct Lit {
    color: Image,
    depth: Image,
    /// Where there is one at the picture's own resolution.
    gbuffer: Option<GBuffer>,
    /// The multisampled G-buffer of which only the first sample was lit.
    samples: Option<GBuffer>,
}

/// The plan for `setup`, and its options resolved. A refusal names the nearest options that work.
pub fn plan(setup: &Setup) -> Result<(Plan, Config)> {
    let Target { format, size: [width, height], .. } = setup.target;
    ensure!(format::target_kind(format).is_some(), "{format:?} is not a format that a picture can be drawn into");
    ensure!(width > 0 && height > 0, "a picture of {width}×{height} has no pixels");
    with_nearest(setup.config, |config| {
        let config = config.checked()?;
        let roomy = setup.keeps_room().then(|| setup.scene.with_room(&config));
        let setup = Setup { config: &config, scene: roomy.as_ref().unwrap_or(setup.scene), ..*setup };
        check(&setup)?;
        let plan = write(&setup);
        setup.caps.check(&plan)?;
        Ok((plan, config))
    })
}

impl PlanReport {
    /// The plan for an 8-bit sRGB target on a device that can do everything.
    ///
    /// # Errors
    /// [`Error::Refused`](crate::Error::Refused) if the options make no sense together, or with this scene.
    pub fn without_device(config: &Config, scene: &Scene, size: [u32; 2]) -> Result<Self> {
        let (traits, caps) = (SceneTraits::of(scene, config), DeviceCaps::unlimited());
        let setup = Setup { config, scene: &traits, caps: &caps, target: Target::srgb(size), hooks: &[] };
        let ((plan, _), separate_lights) = (plan(&setup)?, SceneTraits::shadowed_lights(scene));
        let mut report = plan.report(&plan.describe(separate_lights), &Pricing::of(config, None))?;
        savings::add(&mut report, &setup, &plan, separate_lights);
        Ok(report)
    }
}

fn write(setup: &Setup) -> Plan {
    let mut plan = Builder::new(setup.config.passes == Passes::Split);
    if inspect::applies(setup.config) {
        inspect::write(&mut plan, setup)
    } else {
        picture(&mut plan, setup)
    }
    plan.finish(api::choose(setup), setup.caps, setup.config.keep_attachments)
}

fn picture(plan: &mut Builder, setup: &Setup) {
    let shading = before::write(plan, setup);
    let lit = match setup.config.technique {
        Technique::Deferred => deferred::write(plan, setup, &shading),
        Technique::Forward => forward::write(plan, setup, &shading),
        Technique::ForwardMultipass => forward::write_multipass(plan, setup, &shading),
        Technique::Prepass | Technique::PrepassThin => prepass::write(plan, setup, &shading),
        Technique::Hybrid => hybrid::write(plan, setup, &shading),
        Technique::Inferred => inferred::write(plan, setup, &shading),
    };
    let color = over::write(plan, setup, &shading, &lit);
    finish::write(plan, setup, &shading, Lit { color, ..lit });
}

/// The rules that depend on the scene, the hooks or a feature of the device.
fn check(setup: &Setup) -> Result<()> {
    let Setup { config, scene, caps, .. } = *setup;
    if config.anisotropy > caps.max_anisotropy {
        let reason = format!("this device has anisotropy up to {} enabled", caps.max_anisotropy);
        return refuse(reason, Some(("anisotropy", &caps.max_anisotropy.to_string())));
    }
    if config.views > 1 && !caps.multiview {
        return refuse("two views need the multiview feature, which is not enabled", Some(("views", "1")));
    }
    if config.aa.lights_samples() && !caps.sample_shading {
        return refuse(format!("{} needs the sampleRateShading feature", config.aa), Some(("aa", "msaa-rerender")));
    }
    if !caps.standard_sample_locations && needs_sample_locations(config) {
        let reason =
            "this device's samples are not at the standard locations, which lighting a multisampled G-buffer needs";
        return refuse(reason, Some(("aa", "msaa-rerender")));
    }
    let has_custom = setup.shows_everything() && !scene.custom_passes.is_empty();
    let needs_gbuffer = has_custom || setup.has_hook(Hook::GBuffer) || setup.has_hook(Hook::AfterLighting);
    if needs_gbuffer && !config.technique.has_full_gbuffer() {
        let user = if has_custom { "custom passes" } else { "the G-buffer and after-lighting hooks" };
        return refuse(
            format!("{user} need a full G-buffer, and {} has none", config.technique),
            Some(("technique", "deferred")),
        );
    }
    if has_custom && config.gbuffer != config::GBuffer::Palette {
        return refuse("custom passes find their pixels by the palette's indices", Some(("gbuffer", "palette")));
    }
    match scene.custom_passes.iter().find(|(_, shader, _)| shader.multisampled.is_none()) {
        Some((name, ..)) if has_custom && config.aa.lights_samples() => {
            refuse(format!("custom pass {name:?} has no multisampled shader"), Some(("aa", "msaa-bilateral")))
        }
        _ => Ok(()),
    }
}

/// Shaders rebuild a sample's position from its depth and from where in the pixel Vulkan's standard puts it.
fn needs_sample_locations(config: &Config) -> bool {
    let lights_gbuffer_samples = !config.technique.is_forward() && config.technique != Technique::Inferred;
    config.aa == AntiAliasing::MsaaBilateral
        || config.aa.lights_samples() && (lights_gbuffer_samples || config.show == Show::Edges)
}
