//! How built-in scenes change with time.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3};

use crate::{
    Result,
    error::ensure,
    scene::{Handle, Instance, Item, Light, Particles, Probe, Scene, Texture},
};

/// The movement of a built-in scene. The default moves nothing.
#[derive(Debug, Clone, Default)]
pub struct Motion {
    pub(super) tracks: Vec<Track>,
}

/// One item, and what it is at any time.
#[derive(Debug, Clone)]
pub(super) enum Track {
    Light(Handle<Light>, Orbit),
    Instance(Handle<Instance>, Orbit),
    /// An instance's orientation at time 0, and its turn about +Y in radians a second.
    Spin(Handle<Instance>, DMat3, f64),
    Probe(Handle<Probe>, Orbit),
    Field(Handle<Texture>, fn(f64) -> Texture),
    Particles(Handle<Particles>, fn(f64) -> Particles),
}

/// An ellipse, gone round at an even rate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Orbit {
    pub center: DVec3,
    pub axes: [DVec3; 2],
    /// Seconds for one turn; negative to go the other way.
    pub period: f64,
    /// The share of a turn done at time 0.
    pub phase: f64,
}

impl Orbit {
    /// A level circle.
    pub fn circle(center: DVec3, radius: f64, period: f64, phase: f64) -> Self {
        Self { center, axes: [DVec3::X * radius, DVec3::Z * radius], period, phase }
    }

    pub fn at(&self, seconds: f64) -> DVec3 {
        let (sin, cos) = (TAU * (seconds / self.period + self.phase).fract()).sin_cos();
        self.center + self.axes[0] * cos + self.axes[1] * sin
    }
}

impl Motion {
    /// Puts the scene that this came with as it is at a time. Earlier calls make no difference, and items that
    /// have been removed are passed over.
    ///
    /// # Errors
    /// [`Error::InvalidInput`](crate::Error::InvalidInput) if the time is not finite.
    pub fn apply(&self, scene: &mut Scene, seconds: f64) -> Result<()> {
        ensure!(seconds.is_finite(), "the time must be finite, not {seconds}");
        self.tracks.iter().try_for_each(|track| match *track {
            Track::Light(handle, orbit) => update(scene, handle, |light| light.position = orbit.at(seconds)),
            Track::Instance(handle, orbit) => {
                update(scene, handle, |instance| instance.world_from_object.translation = orbit.at(seconds))
            }
            Track::Spin(handle, start, rate) => update(scene, handle, |instance| {
                instance.world_from_object.matrix3 = DMat3::from_rotation_y(rate * seconds) * start;
            }),
            Track::Probe(handle, orbit) => update(scene, handle, |probe| probe.position = orbit.at(seconds)),
            Track::Field(handle, at) => update(scene, handle, |field| *field = at(seconds)),
            Track::Particles(handle, at) => update(scene, handle, |particles| *particles = at(seconds)),
        })
    }
}

fn update<T: Item>(scene: &mut Scene, handle: Handle<T>, change: impl FnOnce(&mut T)) -> Result<()> {
    if scene.get(handle).is_ok() { scene.update(handle, change) } else { Ok(()) }
}
