//! How the value of an option is read from text and written back.

use std::{fmt, path::PathBuf};

use serde::{Deserialize, Serialize};

/// A type that an option can have.
pub(super) trait Value: Sized {
    /// Lists every value of a type that has few.
    const CHOICES: &'static [&'static str] = &[];

    /// Reads trimmed text, or says what was expected.
    fn parse(text: &str) -> Result<Self, String>;
    fn to_scalar(&self) -> Scalar;

    /// Whether each number that the value holds passes `test`.
    fn all_numbers(&self, _test: impl Fn(f32) -> bool) -> bool {
        true
    }
}

/// A value as JSON and TOML hold it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Scalar {
    Bool(bool),
    Integer(i64),
    Number(f64),
    Text(String),
    Numbers(Vec<f64>),
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(on) => f.write_str(if *on { "on" } else { "off" }),
            Self::Integer(value) => value.fmt(f),
            Self::Number(value) => value.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::Numbers(values) => f.write_str(&values.iter().map(f64::to_string).collect::<Vec<_>>().join(",")),
        }
    }
}

/// Converts a name to lower case with hyphens, so that `Light_Buffer` and `light-buffer` are one name.
pub(super) fn normalized(name: &str) -> String {
    name.trim().to_lowercase().replace('_', "-")
}

/// The candidate that `text` is most likely a typo of.
pub(super) fn nearest<'a>(text: &str, candidates: impl IntoIterator<Item = &'a str>) -> &'a str {
    let likeness = |candidate: &str| strsim::jaro_winkler(&normalized(text), &normalized(candidate));
    candidates.into_iter().reduce(|best, next| if likeness(next) > likeness(best) { next } else { best }).unwrap_or("")
}

pub(super) fn expected_one_of(text: &str, choices: &[&str]) -> String {
    format!("did you mean `{}`? The values are {}", nearest(text, choices.iter().copied()), choices.join(", "))
}

/// Converts through the shortest decimal text, so that 0.1 is not written as 0.10000000149.
fn widened(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(f64::from(value))
}

impl Value for bool {
    const CHOICES: &'static [&'static str] = &["off", "on"];

    fn parse(text: &str) -> Result<Self, String> {
        match normalized(text).as_str() {
            "on" | "true" | "yes" | "1" => Ok(true),
            "off" | "false" | "no" | "0" => Ok(false),
            _ => Err(expected_one_of(text, Self::CHOICES)),
        }
    }

    fn to_scalar(&self) -> Scalar {
        Scalar::Bool(*self)
    }
}

impl Value for u32 {
    fn parse(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| "expected a whole number".into())
    }

    fn to_scalar(&self) -> Scalar {
        Scalar::Integer(i64::from(*self))
    }

    fn all_numbers(&self, test: impl Fn(f32) -> bool) -> bool {
        test(*self as f32)
    }
}

impl Value for f32 {
    fn parse(text: &str) -> Result<Self, String> {
        text.parse().ok().filter(|value: &f32| value.is_finite()).ok_or_else(|| "expected a number".into())
    }

    fn to_scalar(&self) -> Scalar {
        Scalar::Number(widened(*self))
    }

    fn all_numbers(&self, test: impl Fn(f32) -> bool) -> bool {
        test(*self)
    }
}

impl Value for [f32; 3] {
    fn parse(text: &str) -> Result<Self, String> {
        let parts = text.split(',').map(|part| f32::parse(part.trim())).collect::<Result<Vec<_>, _>>();
        match parts.as_deref() {
            Ok(&[grey]) => Ok([grey; 3]),
            Ok(&[red, green, blue]) => Ok([red, green, blue]),
            _ => Err("expected one number, or R,G,B".into()),
        }
    }

    fn to_scalar(&self) -> Scalar {
        Scalar::Numbers(self.map(widened).to_vec())
    }

    fn all_numbers(&self, test: impl Fn(f32) -> bool) -> bool {
        self.iter().copied().all(test)
    }
}

impl Value for Option<PathBuf> {
    fn parse(text: &str) -> Result<Self, String> {
        Ok((!text.is_empty()).then(|| text.into()))
    }

    fn to_scalar(&self) -> Scalar {
        Scalar::Text(self.as_ref().map(|path| path.to_string_lossy().into_owned()).unwrap_or_default())
    }
}

/// The factor applied to radiance before it reaches any buffer.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Exposure {
    /// Metered once by [`headless`](crate::headless) rendering. A [`Renderer`](crate::embed::Renderer) takes it as 1.
    #[default]
    Auto,
    /// This linear factor.
    Fixed(f32),
}

impl Exposure {
    /// The factor that a renderer applies.
    pub fn factor(self) -> f32 {
        match self {
            Self::Auto => 1.0,
            Self::Fixed(factor) => factor,
        }
    }
}

/// How far from the camera a directional light's shadows reach.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum ShadowDistance {
    /// As far as the objects around the camera need, however large the ground is.
    #[default]
    Auto,
    /// This distance along the view, in the scene's units.
    Fixed(f32),
}

/// Implements [`Value`] for an enum of `Auto` and `Fixed(f32)`.
macro_rules! auto_or_number {
    ($kind:ty) => {
        impl Value for $kind {
            fn parse(text: &str) -> Result<Self, String> {
                if normalized(text) == "auto" {
                    return Ok(Self::Auto);
                }
                f32::parse(text).map(Self::Fixed).map_err(|_| "expected `auto` or a number".into())
            }

            fn to_scalar(&self) -> Scalar {
                match self {
                    Self::Auto => Scalar::Text("auto".into()),
                    Self::Fixed(number) => number.to_scalar(),
                }
            }

            fn all_numbers(&self, test: impl Fn(f32) -> bool) -> bool {
                match *self {
                    Self::Auto => true,
                    Self::Fixed(number) => test(number),
                }
            }
        }
    };
}

auto_or_number!(Exposure);
auto_or_number!(ShadowDistance);
