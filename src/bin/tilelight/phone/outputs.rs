//! Saving what the phone sends, and only where the command line says.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, FromArgMatches};
use tilelight::Config;

use crate::{
    failure::{Failure, Outcome},
    output,
    relay::Contents,
    reports::ReportArgs,
};

/// The values of `--output` and `--trace`.
pub struct Outputs(Vec<PathBuf>);

impl Outputs {
    /// Finds out before the long work whether they can be written.
    pub fn checked(command: &str, flags: &ArgMatches) -> Outcome<Self> {
        let path = |flag| flags.try_get_one::<PathBuf>(flag).ok().flatten().cloned();
        if matches!(command, "profile" | "compare") {
            ReportArgs::from_arg_matches(flags).map_err(|error| Failure::Usage(error.to_string()))?.check()?;
        } else if let Some(file) = path("output") {
            output::check_file(&file)?;
        }
        Ok(Self(["output", "trace"].into_iter().filter_map(path).collect()))
    }

    pub fn save(&self, name: &str, contents: &Contents) -> Outcome {
        let path = self.0.iter().find(|path| path.to_string_lossy() == name).ok_or_else(|| unasked(name))?;
        match contents {
            Contents::File(bytes) => output::write_file(path, &bytes.decoded()?),
            Contents::Folder(files) => {
                if let Some((name, _)) =
                    files.iter().find(|(name, _)| Path::new(name).file_name() != Some(name.as_ref()))
                {
                    return Err(unasked(name));
                }
                let decoded = files.iter().map(|(_, bytes)| bytes.decoded()).collect::<Outcome<Vec<_>>>()?;
                let named = files.iter().zip(&decoded).map(|((name, _), bytes)| (name.clone(), &bytes[..]));
                output::write_folder(path, &Vec::from_iter(named))
            }
            Contents::Config(options) => {
                let mut config = Config::default();
                options.iter().try_for_each(|(key, value)| config.set(key, value))?;
                output::write_config(path, &config)
            }
        }
    }
}

fn unasked(name: &str) -> Failure {
    Failure::Failed(format!("the phone sent {name}, which was not asked for"))
}
