//! `--vary`: options to try several values of.

use tilelight::{Config, config::OptionInfo};

use crate::failure::{Failure, Outcome};

const MOST_COMBINATIONS: usize = 1024;

/// An option and the values to give it, in the library's own spelling.
#[derive(Clone)]
pub struct Axis {
    pub option: &'static OptionInfo,
    pub values: Vec<String>,
}

/// A configuration, and the options that set it apart from the others.
#[derive(Clone)]
pub struct Combination {
    pub config: Config,
    pub varied: Vec<(&'static str, String)>,
}

impl Axis {
    /// Reads `key=a,b`, or `key` alone, which stands for all of the option's values.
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

/// Lists every combination, with the last axis changing fastest. Several axes of one option are joined into one.
pub fn combinations(base: &Config, axes: &[Axis]) -> Outcome<Vec<Combination>> {
    let mut combinations = vec![Combination { config: base.clone(), varied: Vec::new() }];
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
        if combinations.len() * values.len() > MOST_COMBINATIONS {
            return Err(Failure::Usage(format!("--vary makes more than {MOST_COMBINATIONS} combinations")));
        }
        let crossed =
            combinations.iter().flat_map(|combination| values.iter().map(|value| combination.with(key, value)));
        combinations = crossed.collect::<tilelight::Result<_>>()?;
    }
    Ok(combinations)
}

impl Combination {
    fn with(&self, key: &'static str, value: &str) -> tilelight::Result<Self> {
        let mut combination = self.clone();
        combination.config.set(key, value)?;
        combination.varied.push((key, value.into()));
        Ok(combination)
    }
}
