//! Which options make sense together, and how to get from a refused combination to one that works.

use super::*;
use crate::Refusal;

/// Refuses a configuration, naming the change that would fix it. Without a change, [`with_nearest`] searches for one.
pub(crate) fn refuse<T>(reason: impl Into<String>, change: Option<(&'static str, &str)>) -> Result<T> {
    let nearest = change.map(|(key, value)| (key, value.to_owned())).into_iter().collect();
    Err(Error::Refused(Refusal { reason: reason.into(), nearest }))
}

/// Runs `attempt`. If it refuses the configuration, the refusal gains the nearest changes that it would accept.
pub(crate) fn with_nearest<T>(config: &Config, attempt: impl Fn(&Config) -> Result<T>) -> Result<T> {
    config.check_ranges()?;
    let reason = match attempt(config) {
        Err(Error::Refused(refusal)) => refusal.reason,
        other => return other,
    };
    let Some(found) = accepted_near(config, &[], &attempt) else { return refuse(reason, None) };
    // An early change of the search may be unnecessary after the later ones, so each is undone if it can be.
    let undo = |found: Config, change| changed(&found, &change).filter(|it| attempt(it).is_ok()).unwrap_or(found);
    let nearest = config.changes_from(&found).into_iter().fold(found, undo).changes_from(config);
    Err(Error::Refused(Refusal { reason, nearest }))
}

fn changed(config: &Config, (key, value): &(&str, String)) -> Option<Config> {
    let mut config = config.clone();
    config.set(key, value).is_ok().then_some(config)
}

/// Searches depth-first for an accepted configuration. It tries each refusal's suggested change, then resetting each
/// option. `met` holds the reasons seen on this path, and a path that repeats one is abandoned.
fn accepted_near<T>(config: &Config, met: &[&str], attempt: &impl Fn(&Config) -> Result<T>) -> Option<Config> {
    let refusal = match attempt(config) {
        Ok(_) => return Some(config.clone()),
        Err(Error::Refused(refusal)) if !met.contains(&refusal.reason.as_str()) => refusal,
        Err(_) => return None,
    };
    let (met, resets) = ([met, &[&refusal.reason]].concat(), Config::default().changes_from(config));
    let mut changes = refusal.nearest.iter().chain(resets.iter().rev());
    changes.find_map(|change| accepted_near(&changed(config, change)?, &met, attempt))
}

impl Config {
    /// Decides each `auto` that needs no device or scene, and resets the options that have no effect to their
    /// defaults. Two configurations that resolve alike render alike.
    ///
    /// # Errors
    /// [`Error::Refused`] if they make no sense together; [`Error::InvalidOption`] for a number out of range.
    pub fn resolved(&self) -> Result<Self> {
        with_nearest(self, Self::checked)
    }

    /// Like [`resolved`](Self::resolved), but a refusal suggests only the first change.
    pub(crate) fn checked(&self) -> Result<Self> {
        self.check_technique()?;
        self.check_anti_aliasing()?;
        self.check_effects()?;
        let mut config = self.clone();
        config.decide_autos();
        config.apply_preset();
        config.reset_unused();
        Ok(config)
    }

    fn check_technique(&self) -> Result<()> {
        let technique = self.technique;
        if technique.keeps_sums() && self.brdf == Brdf::Ggx {
            let reason = format!("{technique} sums light without the surface's colour, which ggx does not factor out");
            return refuse(reason, Some(("brdf", "blinn-phong")));
        }
        if !technique.keeps_sums() && self.specular != Specular::Rgb {
            return refuse(format!("{technique} keeps no specular sum"), Some(("specular", "rgb")));
        }
        if !technique.has_full_gbuffer() && self.gbuffer != GBuffer::Compact {
            return refuse(format!("{technique} has no full G-buffer to lay out"), Some(("gbuffer", "compact")));
        }
        if technique.is_forward() && self.normals != Normals::Auto {
            return refuse(format!("{technique} stores no normals"), Some(("normals", "auto")));
        }
        if technique.is_forward() && self.lights != LightMethod::Clustered {
            let reason = format!("{technique} has no G-buffer to draw lights over");
            return refuse(reason, Some(("lights", "clustered")));
        }
        if self.keep_normals && (technique.is_forward() || technique == Technique::Inferred) {
            let reason = format!("{technique} stores no normals of the picture's size to keep");
            return refuse(reason, Some(("technique", "deferred")));
        }
        if self.specular.is_in_alpha() && self.light_buffer == LightBuffer::R11g11b10 {
            return refuse("r11g11b10 has no alpha to keep specular in", Some(("light_buffer", "rgba16f")));
        }
        Ok(())
    }

    fn check_anti_aliasing(&self) -> Result<()> {
        let (technique, aa) = (self.technique, self.aa);
        if aa == AntiAliasing::MsaaBilateral && !technique.has_full_gbuffer() {
            let reason = format!("msaa-bilateral lights one sample of a full G-buffer, and {technique} has none");
            return refuse(reason, Some(("aa", "msaa-rerender")));
        }
        if aa == AntiAliasing::MsaaEdge && technique == Technique::Inferred {
            return refuse("inferred lights a small picture that has no samples to classify", Some(("aa", "msaa")));
        }
        if self.show == Show::Edges && matches!(aa, AntiAliasing::Ssaa | AntiAliasing::MsaaRerender) {
            return refuse(format!("{aa} looks for no edges to show"), Some(("aa", "msaa-edge")));
        }
        if self.cutout == Cutout::Coverage && !aa.is_multisampled() && self.show.is_radiance() {
            return refuse("cutting out by coverage needs MSAA", Some(("cutout", "dither")));
        }
        Ok(())
    }

    fn check_effects(&self) -> Result<()> {
        if self.ssao && self.ambient == Ambient::None {
            return refuse("ssao darkens ambient light, and there is none", Some(("ambient", "sh")));
        }
        let reuses = self.shadows && self.shadow_maps == ShadowMaps::Reuse;
        if self.technique.is_forward() && reuses {
            return refuse("forward shading needs every shadow map at once", Some(("shadow_maps", "atlas")));
        }
        if self.technique.is_forward() && self.shadows && self.cascade_method == CascadeMethod::Stencil {
            return refuse("forward shading has no G-buffer to mask cascades on", Some(("cascade_method", "shader")));
        }
        if reuses && self.passes == Passes::Merged {
            return refuse("drawing a shadow map between lights ends the render pass", Some(("passes", "split")));
        }
        Ok(())
    }

    fn decide_autos(&mut self) {
        if self.brdf == Brdf::Auto {
            self.brdf = if self.technique.keeps_sums() { Brdf::BlinnPhong } else { Brdf::Ggx };
        }
        if self.normals == Normals::Auto && !self.technique.is_forward() {
            self.normals = match self.gbuffer {
                GBuffer::Compact => Normals::Oct12,
                GBuffer::Fat => Normals::Xyz16f,
                GBuffer::Palette => Normals::Xyz8,
            };
        }
        // Forward MSAA already shades once for each triangle in a pixel, which is all that `msaa-edge` would do.
        if self.aa == AntiAliasing::MsaaEdge && self.technique.is_forward() {
            self.aa = AntiAliasing::Msaa;
        }
        if self.show == Show::Edges && self.aa == AntiAliasing::None {
            self.aa = AntiAliasing::Msaa;
        }
    }

    /// Decides the savings that were left at `auto`. Whether 16 bits suit the shadows depends on the scene's lights,
    /// so under the lean preset that is left to the plan.
    fn apply_preset(&mut self) {
        let is_lean = self.preset == Preset::Lean;
        if self.guide_size == GuideSize::Auto {
            self.guide_size = if is_lean && self.particle_scale == 1.0 { GuideSize::Half } else { GuideSize::Full };
        }
        if self.shadow_sizing == ShadowSizing::Auto {
            let fits = is_lean && self.shadow_atlas == Self::default().shadow_atlas;
            self.shadow_sizing = if fits { ShadowSizing::Fit } else { ShadowSizing::Fill };
        }
        if self.shadow_depth == ShadowDepth::Auto && !is_lean {
            self.shadow_depth = ShadowDepth::D32;
        }
    }

    fn reset_unused(&mut self) {
        let default = Self::default();
        macro_rules! reset {
            ($unused:expr => $($key:ident),+) => { if $unused { $(self.$key = default.$key;)+ } };
        }
        if !self.show.is_radiance() {
            (self.tonemap, self.exposure) = (Tonemap::None, Exposure::Fixed(1.0));
        }
        reset!(!self.show.is_radiance() => lift, gamma, gain, saturation, shadows);
        reset!(!self.show.is_radiance() && self.show != Show::Edges => aa);
        reset!(self.show != Show::Final => ssao, glow, motion_blur, vignette);
        reset!(self.cutout == Cutout::Coverage && !self.aa.is_multisampled() => cutout);
        reset!(self.technique != Technique::Inferred => light_scale);
        reset!(!self.aa.is_multisampled() && self.aa != AntiAliasing::Ssaa => samples);
        reset!(self.aa != AntiAliasing::MsaaEdge => edge_method);
        reset!(!self.aa.lights_samples() => resolve);
        let averages = self.aa.lights_samples() && self.resolve == Resolve::Shader && self.passes == Passes::Merged;
        reset!(!averages => output_samples);
        reset!(self.show == Show::Overdraw => keep_normals);
        reset!(!self.keep_depth && !self.keep_normals => resolve_kept);
        reset!(self.views == 1 => eye_separation);
        reset!(!self.shadows => shadow_atlas, shadow_maps, shadow_distance, cascades, cascade_method);
        reset!(!self.shadows => shadow_depth);
        reset!(!self.shadows || self.shadow_maps == ShadowMaps::Reuse => shadow_sizing);
        reset!(!(self.glow || self.motion_blur || self.vignette > 0.0) => post_buffer);
        reset!(!(self.glow || self.motion_blur || self.ssao || self.particle_scale < 1.0) => guide_size);
        // By now the preset has decided all else that it can.
        reset!(!self.shadows || self.shadow_depth != ShadowDepth::Auto => preset);
    }
}
