//! Scenes made in code, and the shapes and lights to make more. They need no files and are the same on every run.

mod builder;
mod cards;
mod lights;
mod masonry;
mod motion;
mod random;
mod scatter;
mod shapes;
mod showcase;
#[cfg(test)]
mod tests;

use self::builder::BuiltinBuilder;
pub use self::{
    motion::Motion,
    scatter::scatter_lights,
    shapes::{cube, quad, sphere},
};
use super::Scene;
use crate::{Error, Result};

/// The names that [`load`] takes. The first is the default.
pub const NAMES: &[&str] = &["lights", "showcase", "cards"];

/// A built-in scene, as it is at time 0.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Builtin {
    /// What to render. It has a camera and lights.
    pub scene: Scene,
    /// Moves the scene to any other time.
    pub motion: Motion,
    /// The options that it is meant to be seen with, as keys and values for [`Config::set`](crate::Config::set).
    pub options: &'static [(&'static str, &'static str)],
}

/// Makes the scene with one of the [`NAMES`], in any case, or `default`.
///
/// - `lights`: a vaulted hall with 1,024 moving point lights, of which about ten reach a pixel.
/// - `showcase`: a terrace at sunset with every kind of light, material and effect. Its car paint and dirt
///   show with the palette G-buffer.
/// - `cards`: thin, tilted cards of many colours, for judging anti-aliasing.
///
/// # Errors
/// [`Error::InvalidInput`], listing the names, for any other.
pub fn load(name: &str) -> Result<Builtin> {
    let mut builder = BuiltinBuilder::default();
    let (built, options): (_, &[_]) = match name.to_ascii_lowercase().as_str() {
        "default" => return load(NAMES[0]),
        "lights" => (lights::build(&mut builder), &[]),
        "showcase" => (showcase::build(&mut builder), showcase::OPTIONS),
        "cards" => (cards::build(&mut builder), cards::OPTIONS),
        _ => {
            let names = NAMES.join(", ");
            return Err(Error::InvalidInput(format!("there is no built-in scene {name:?}: there are {names}")));
        }
    };
    built?;
    let BuiltinBuilder { mut scene, motion } = builder;
    motion.apply(&mut scene, 0.0)?;
    Ok(Builtin { scene, motion, options })
}
