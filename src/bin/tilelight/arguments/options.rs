//! A flag for each of the library's options, and `--config`.

use std::{
    ffi::{OsStr, OsString},
    path::{Path, PathBuf},
};

use clap::{
    Arg, ArgMatches, Args, Command, FromArgMatches, ValueHint,
    builder::{PossibleValue, StringValueParser, TypedValueParser},
};
use tilelight::{
    Config,
    config::{OptionInfo, Preset, ShadowSizing},
};

use crate::failure::Outcome;

const HEADING: &str = "Rendering options";

#[derive(Clone, Default)]
pub struct OptionFlags {
    file: Option<PathBuf>,
    given: Vec<(&'static str, String)>,
}

impl OptionFlags {
    /// Builds the configuration. Flags override the file, which overrides the scene's options and the defaults.
    pub fn config(&self, of_scene: &[(&str, &str)]) -> Outcome<Config> {
        let mut config = Config::default();
        of_scene.iter().try_for_each(|(key, value)| config.set(key, value))?;
        self.file.iter().try_for_each(|file| config.apply_file(file))?;
        self.given.iter().try_for_each(|(key, value)| config.set(key, value))?;
        // The library cannot tell the atlas's default side from the same side given by a flag, which wins over a preset.
        if self.has_flag("shadow_atlas") && (config.preset, config.shadow_sizing) == (Preset::Lean, ShadowSizing::Auto)
        {
            config.shadow_sizing = ShadowSizing::Fill;
        }
        Ok(config)
    }

    /// The value of `--config`.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Whether the option has a flag on this command line.
    pub fn has_flag(&self, key: &str) -> bool {
        self.given.iter().any(|(given, _)| *given == key)
    }
}

/// Writes options as the flags that would set them.
pub fn as_flags(options: &[(&str, String)]) -> String {
    options.iter().map(|(key, value)| format!("--{} {value}", flag_name(key))).collect::<Vec<_>>().join(" ")
}

fn flag_name(key: &str) -> String {
    key.replace('_', "-")
}

fn is_switch(option: &OptionInfo) -> bool {
    option.choices == ["off", "on"]
}

fn flag(option: &OptionInfo) -> Arg {
    let default = Config::default().get(option.key).unwrap_or_default();
    let help = option.help.trim_end_matches('.');
    let flag = Arg::new(option.key).long(flag_name(option.key)).help_heading(HEADING);
    let flag = flag.value_parser(Suggested(option.choices)).value_name("VALUE");
    if is_switch(option) {
        let flag = flag.num_args(0..=1).require_equals(true).default_missing_value("on");
        flag.help(help).value_name("on|off").hide_possible_values(true)
    } else if default.is_empty() {
        flag.help(help).value_name("FILE").value_hint(ValueHint::FilePath)
    } else {
        // Numbers may be negative.
        flag.help(format!("{help} [default: {default}]")).allow_hyphen_values(option.choices.is_empty())
    }
}

/// Turns `--ssao on` into `--ssao=on`. clap would otherwise take the scene after a bare switch for its value.
pub fn join_switch_values(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let switches = Config::OPTIONS.iter().filter(|option| is_switch(option));
    let switches: Vec<OsString> = switches.map(|option| format!("--{}", flag_name(option.key)).into()).collect();
    let is_value = |word: &str| {
        let could_be_a_typo = word.chars().all(char::is_alphanumeric) && !Path::new(word).exists();
        could_be_a_typo || Config::default().set("shadows", word).is_ok()
    };
    let mut joined: Vec<OsString> = Vec::new();
    for argument in arguments {
        // What follows `--` is for the program that `audit` runs.
        let is_ours = !joined.iter().any(|word| word == "--");
        match joined.last_mut().filter(|_| is_ours) {
            Some(last) if switches.contains(last) && argument.to_str().is_some_and(is_value) => {
                last.extend([OsStr::new("="), &argument]);
            }
            _ => joined.push(argument),
        }
    }
    joined
}

/// Lists values for help and completion, but leaves checking them to [`Config::set`], which suggests the nearest.
#[derive(Clone)]
struct Suggested(&'static [&'static str]);

impl TypedValueParser for Suggested {
    type Value = String;

    fn parse_ref(&self, command: &Command, flag: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(PossibleValue::new)) as _)
    }
}

impl Args for OptionFlags {
    fn augment_args(command: Command) -> Command {
        let file = Arg::new("config").long("config").value_name("FILE.toml").value_parser(clap::value_parser!(PathBuf));
        let file = file.help("Read options from a file. Flags win").help_heading(HEADING);
        command.arg(file).args(Config::OPTIONS.iter().map(flag)).next_help_heading(None::<&str>)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OptionFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let value = |option: &OptionInfo| Some((option.key, matches.get_one::<String>(option.key)?.clone()));
        Ok(Self { file: matches.get_one("config").cloned(), given: Config::OPTIONS.iter().filter_map(value).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
