//! `--vary`: options to try several values of.

use tilelight::{Config, config::OptionInfo};

use crate::failure::{Failure, Outcome};

const MOST_COMBINATIONS: usize = 1024;

/// An option and the values to give it, both spelled as the library does.
#[derive(Clone)]
pub struct Axis {
    pub option: &'static OptionInfo,
    pub values: Vec<String>,
}

/// A configuration, and the options that set it apart from the others.
#[derive(Clone)]
pub struct Variant {
    pub config: Config,
    pub varied: Vec<(&'static str, String)>,
}

impl Axis {
    /// `key=a,b`, or `key` alone for every value that it has.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, list) = text.split_once('=').map_or((text, None), |(name, list)| (name, Some(list)));
        let name = name.trim().trim_start_matches('-');
        let mut scratch = Config::default();
        scratch.get(name).map_err(|error| error.to_string())?;
        let option = Config::OPTIONS.iter().find(|option| option.key.eq_ignore_ascii_case(&name.replace('-', "_")));
        let option = option.ok_or("there is no such option")?;
        let given = list.map_or(option.usual_values(), |list| list.split(',').map(String::from).collect());
        if given.is_empty() {
            return Err(format!("expected {name}=A,B"));
        }
        let spelled = given.iter().map(|value| scratch.set(name, value).and_then(|()| scratch.get(name)));
        Ok(Self { option, values: spelled.collect::<Result<_, _>>().map_err(|error| error.to_string())? })
    }
}

/// Every combination, the last axis changing fastest. Values given for one option in several flags add up.
pub fn combinations(base: &Config, axes: &[Axis]) -> Outcome<Vec<Variant>> {
    let mut variants = vec![Variant { config: base.clone(), varied: Vec::new() }];
    for (place, key) in axes.iter().map(|axis| axis.option.key).enumerate() {
        if axes[..place].iter().any(|earlier| earlier.option.key == key) {
            continue;
        }
        let mut values = Vec::new();
        for value in axes.iter().filter(|axis| axis.option.key == key).flat_map(|axis| &axis.values) {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        if variants.len() * values.len() > MOST_COMBINATIONS {
            return Err(Failure::Usage(format!("--vary makes more than {MOST_COMBINATIONS} combinations")));
        }
        let crossed = variants.iter().flat_map(|variant| values.iter().map(|value| variant.with(key, value)));
        variants = crossed.collect::<tilelight::Result<_>>()?;
    }
    Ok(variants)
}

impl Variant {
    fn with(&self, key: &'static str, value: &str) -> tilelight::Result<Self> {
        let mut variant = self.clone();
        variant.config.set(key, value)?;
        variant.varied.push((key, value.into()));
        Ok(variant)
    }
}
