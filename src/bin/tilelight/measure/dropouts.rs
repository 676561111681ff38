//! The configurations that gave no result, and why.

use serde::Serialize;
use tilelight::{Config, Error};

use crate::{
    arguments::as_flags,
    failure::{Failure, Outcome},
    terminal::units,
};

#[derive(Default, Serialize)]
pub struct Dropouts {
    pub refused: Vec<Dropout>,
    pub failed: Vec<Dropout>,
}

#[derive(Serialize)]
pub struct Dropout {
    pub label: String,
    pub config: Config,
    pub reason: String,
    /// The flags that would lift a refusal.
    pub nearest: Option<String>,
}

impl Dropout {
    pub fn explanation(&self) -> String {
        let nearest = self.nearest.as_ref().map(|flags| format!("; nearest that works: {flags}"));
        format!("{}{}", self.reason, nearest.unwrap_or_default())
    }
}

impl Dropouts {
    pub fn add(&mut self, label: String, config: &Config, error: Error) {
        let (list, reason, nearest) = match error {
            Error::Refused(refusal) => (&mut self.refused, refusal.reason, as_flags(&refusal.nearest)),
            other => (&mut self.failed, other.to_string(), String::new()),
        };
        let nearest = Some(nearest).filter(|flags| !flags.is_empty());
        list.push(Dropout { label, config: config.clone(), reason, nearest });
    }

    /// The outcome of the whole run. Any failure fails it, but refusals do so only if every configuration was refused.
    pub fn verdict(&self, others_were_tried: bool) -> Outcome {
        match (&self.failed[..], &self.refused[..]) {
            ([first, rest @ ..], _) => {
                let more = format!(" (and {})", units::counted(rest.len(), "other"));
                let more = if rest.is_empty() { "" } else { &more };
                Err(Failure::Failed(format!("{} failed{more}: {}", first.label, first.reason)))
            }
            (_, [first, ..]) if !others_were_tried => {
                Err(Failure::Usage(format!("every configuration was refused: {}", first.explanation())))
            }
            _ => Ok(()),
        }
    }
}
