//! `--prove`: runs a program twice as it is, and once for each trial with some attachments poisoned, and compares the
//! pictures that leave the device.

use tilelight::unstable::{
    Aspects,
    audit::{Poison, Proof, Trial, When},
};

use super::program::{Observed, Run, observe};
use crate::failure::Outcome;

/// One proof for each trial. `run` must end by itself or have a count of frames.
pub fn prove(run: &Run, trials: &[Trial]) -> Outcome<Vec<Proof>> {
    if trials.is_empty() {
        return Ok(Vec::new());
    }
    let repeat = |poisons: &[Poison]| observe(run, Some(&setting(poisons)), &mut |_| Ok(()));
    let plain = repeat(&[])?;
    let mut obstacle = match &plain {
        Observed { was_interrupted: true, .. } => Some(INTERRUPTED.into()),
        Observed { pictures, .. } if pictures.is_empty() => {
            Some("the program neither presents nor reads back a picture".into())
        }
        _ => unsteadiness(&plain, &repeat(&[])?),
    };
    let mut proofs = Vec::new();
    for trial in trials {
        proofs.push(match &obstacle {
            Some(reason) => Proof::Undecidable(reason.clone()),
            None => {
                let poisoned = repeat(&trial.poisons)?;
                obstacle = poisoned.was_interrupted.then(|| INTERRUPTED.into());
                judge(&plain, &poisoned)
            }
        });
    }
    Ok(proofs)
}

const INTERRUPTED: &str = "the proof was interrupted";

/// As src/layer/poison.rs reads it.
fn setting(poisons: &[Poison]) -> String {
    let entry = |poison: &Poison| {
        let aspects = match poison.aspects {
            Aspects::All => 7,
            Aspects::Depth => 2,
            Aspects::Stencil => 4,
        };
        format!("{},{},{aspects},{} ", poison.site, poison.attachment, u8::from(poison.when == When::Store))
    };
    // Windows has no empty variables.
    poisons.iter().map(entry).chain([" ".into()]).collect()
}

fn difference(plain: &Observed, other: &Observed) -> Option<String> {
    let (expected, found) = (plain.pictures.len(), other.pictures.len());
    let mut unequal = (1..).zip(plain.pictures.iter().zip(&other.pictures)).filter(|(_, (one, other))| one != other);
    match unequal.next() {
        Some((first, _)) => {
            Some(format!("{} of {expected} pictures differ, from picture {first} on", 1 + unequal.count()))
        }
        None if expected != found => Some(format!("there are {found} pictures in place of {expected}")),
        None => None,
    }
}

fn unsteadiness(plain: &Observed, again: &Observed) -> Option<String> {
    match again.was_interrupted {
        true => Some(INTERRUPTED.into()),
        false => difference(plain, again).map(|difference| format!("two plain runs differ: {difference}")),
    }
}

fn judge(plain: &Observed, poisoned: &Observed) -> Proof {
    match difference(plain, poisoned) {
        _ if poisoned.was_interrupted => Proof::Undecidable(INTERRUPTED.into()),
        _ if poisoned.poisons_applied == 0 => Proof::Undecidable("the render pass was not met again".into()),
        Some(difference) => Proof::Refuted(difference),
        None => Proof::Proved,
    }
}
