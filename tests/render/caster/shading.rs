//! Lights and BRDFs: radiance = Σ f · E · (n·l).

use std::f64::consts::PI;

use tilelight::{
    config::Brdf,
    glam::DVec3,
    scene::{Light, LightKind},
};

use super::Surface;

const DIELECTRIC_F0: DVec3 = DVec3::splat(0.04);

/// One light as one point sees it.
pub struct Arriving {
    /// The unit vector towards the light.
    pub from: DVec3,
    pub distance: f64,
    /// On a surface that faces the light.
    pub illuminance: DVec3,
}

/// Reflected radiance, in its two parts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Terms {
    pub diffuse: DVec3,
    pub specular: DVec3,
}

impl Terms {
    pub fn total(self) -> DVec3 {
        self.diffuse + self.specular
    }
}

/// `None` out of the light's range or cone.
pub fn arriving(light: &Light, position: DVec3) -> Option<Arriving> {
    let (axis, intensity) = (light.direction.as_dvec3(), light.intensity.as_dvec3());
    if light.kind == LightKind::Directional {
        return Some(Arriving { from: -axis.normalize(), distance: f64::INFINITY, illuminance: intensity });
    }
    let distance = light.position.distance(position);
    if distance >= light.range.into() {
        return None;
    }
    let from = (light.position - position) / distance;
    let falloff = (1.0 - (distance / f64::from(light.range)).powi(4)) / distance.powi(2);
    let ramp = match light.kind {
        LightKind::Spot { inner, outer } => {
            let (inner, outer) = (f64::from(inner).cos(), f64::from(outer).cos());
            ((-from.dot(axis.normalize()) - outer) / (inner - outer)).clamp(0.0, 1.0)
        }
        _ => 1.0,
    };
    (ramp > 0.0).then(|| Arriving { from, distance, illuminance: intensity * falloff * ramp.powi(2) })
}

pub fn reflect(brdf: Brdf, surface: &Surface, light: &Arriving) -> Terms {
    let (n, v, l) = (surface.normal, surface.to_eye, light.from);
    let h = (v + l).normalize_or_zero();
    let [n_l, n_v, n_h, v_h] = [n.dot(l), n.dot(v), n.dot(h), v.dot(h)].map(|cosine| cosine.clamp(0.0, 1.0));
    if n_l == 0.0 {
        return Terms::default();
    }
    let alpha2 = surface.roughness.powi(4);
    let f0 = DIELECTRIC_F0.lerp(surface.color, surface.metallic);
    let lambert = surface.color * (1.0 - surface.metallic) / PI;
    let (diffuse, specular) = match brdf {
        Brdf::Ggx => {
            let distribution = alpha2 / (PI * (n_h.powi(2) * (alpha2 - 1.0) + 1.0).powi(2));
            let root = |cosine: f64| (cosine.powi(2) * (1.0 - alpha2) + alpha2).sqrt();
            let visibility = 0.5 / (n_l * root(n_v) + n_v * root(n_l));
            (lambert * (1.0 - schlick(DIELECTRIC_F0, v_h)), schlick(f0, v_h) * distribution * visibility)
        }
        Brdf::BlinnPhong => {
            let m = (2.0 / alpha2 - 2.0).max(1.0);
            (lambert, schlick(f0, n_v) * (m + 8.0) / 8.0 * n_h.powf(m) / PI)
        }
        other => panic!("the caster does not know {other}"),
    };
    Terms { diffuse: diffuse * light.illuminance * n_l, specular: specular * light.illuminance * n_l }
}

fn schlick(f0: DVec3, cosine: f64) -> DVec3 {
    f0 + (1.0 - f0) * (1.0 - cosine).powi(5)
}
