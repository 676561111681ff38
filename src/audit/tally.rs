//! Sums up what the rules said of each frame.
//!
//! A program's render pass is the same code in every frame, so advice must be safe in all of them: one frame that
//! needs a store refutes every frame that did not.

use std::{
    cmp::Ordering,
    collections::{BTreeMap, BTreeSet, btree_map::Entry},
    sync::Arc,
};

use super::{
    cells::Plane,
    finding::{Finding, Rule, Severity},
    place::{Place, WorkKey},
    recorded::{Poison, Trial},
};

/// Names that change in every frame would otherwise fill memory.
const MOST_SUBJECTS: usize = 20_000;
const MOST_POISONS: usize = 256;

/// What a rule passes judgement on. The stencil of an attachment sorts directly after its depth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subject {
    pub rule: Rule,
    pub work: WorkKey,
    /// The index of an attachment, or another number that tells the subjects in one piece of work apart.
    pub index: usize,
    pub plane: Plane,
}

/// Bytes that move in every frame, under a name that every rule gives them alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Movement {
    Load(WorkKey, usize, Plane),
    Store(WorkKey, usize, Plane),
    /// By the index of the read among the render pass's.
    Sample(WorkKey, usize),
    TransferRead(WorkKey),
    TransferWrite(WorkKey),
    /// The part of a clear command that is for one attachment of a render pass.
    ClearFor(WorkKey, usize, Plane),
}

/// A finding in one frame.
#[derive(Debug, Clone)]
pub struct Candidate {
    pub place: Arc<Place>,
    pub attachment: Option<String>,
    pub evidence: String,
    pub fix: String,
    pub saves: Vec<(Movement, u64)>,
    pub poisons: BTreeSet<Poison>,
    pub doubt: Option<String>,
    /// Whether it may be something that a program does once as it starts, unless it is found again.
    pub must_recur: bool,
    /// Whether later frames, which the window lacks, might have shown more savings.
    pub is_provisional: bool,
    /// How many more of the other frames have had its wording than have not.
    pub lead: u64,
}

impl Candidate {
    pub fn new(place: &Arc<Place>, attachment: Option<&str>, evidence: String, fix: String) -> Self {
        Self {
            place: place.clone(),
            attachment: attachment.map(String::from),
            evidence,
            fix,
            saves: Vec::new(),
            poisons: BTreeSet::new(),
            doubt: None,
            must_recur: false,
            is_provisional: false,
            lead: 0,
        }
    }

    fn bytes(&self) -> u64 {
        self.saves.iter().map(|(_, bytes)| bytes).sum()
    }

    /// Keeps the frame that promises least, with the doubts and the poisons of both.
    ///
    /// Render passes without names are numbered, and a program's first frame often has more of them than the frame
    /// that is reported. So of frames that promise the same, Boyer and Moore's vote keeps the commonest wording.
    fn absorb(&mut self, mut other: Self) {
        match (other.is_provisional, other.bytes()).cmp(&(self.is_provisional, self.bytes())) {
            Ordering::Greater => {}
            Ordering::Equal if (&self.place.name, &self.evidence) == (&other.place.name, &other.evidence) => {
                self.lead += 1;
            }
            Ordering::Equal if self.lead > 0 => self.lead -= 1,
            _ => std::mem::swap(self, &mut other),
        }
        self.doubt = self.doubt.take().or(other.doubt);
        self.must_recur &= other.must_recur;
        self.poisons.extend(other.poisons.into_iter().take(MOST_POISONS.saturating_sub(self.poisons.len())));
    }
}

enum Standing {
    Found { candidate: Box<Candidate>, frames: u64 },
    Refuted,
}

#[derive(Default)]
pub struct Tally {
    subjects: BTreeMap<Subject, Standing>,
    /// Whether some subjects were left out for lack of room.
    pub is_full: bool,
}

impl Tally {
    pub fn found(&mut self, subject: Subject, candidate: Candidate) {
        match self.entry(subject) {
            Some(Entry::Vacant(entry)) => _ = entry.insert(Standing::Found { candidate: candidate.into(), frames: 1 }),
            Some(Entry::Occupied(mut entry)) => {
                if let Standing::Found { candidate: known, frames } = entry.get_mut() {
                    known.absorb(candidate);
                    *frames += 1;
                }
            }
            None => {}
        }
    }

    /// In this frame, the fix would have done harm.
    pub fn refute(&mut self, subject: Subject) {
        if let Some(entry) = self.entry(subject) {
            *entry.or_insert(Standing::Refuted) = Standing::Refuted;
        }
    }

    fn entry(&mut self, subject: Subject) -> Option<Entry<'_, Subject, Standing>> {
        let has_room = self.subjects.len() < MOST_SUBJECTS || self.subjects.contains_key(&subject);
        self.is_full |= !has_room;
        has_room.then(|| self.subjects.entry(subject))
    }

    /// Each finding with its work. Bytes go to the first finding that saves them, and sure findings come first.
    pub fn findings(self) -> Vec<(WorkKey, Finding)> {
        let standing = self.subjects.into_iter().filter_map(|(subject, standing)| match standing {
            Standing::Found { candidate, frames } if frames > 1 || !candidate.must_recur => {
                Some((subject, candidate, frames))
            }
            _ => None,
        });
        let mut standing: Vec<_> = standing.collect();
        standing.sort_by_key(|(subject, candidate, _)| (candidate.doubt.is_some(), *subject));

        let (mut claimed, mut findings) = (BTreeSet::new(), Vec::<(Subject, WorkKey, Finding)>::new());
        for (subject, mut candidate, frames) in standing {
            let had_savings = !candidate.saves.is_empty();
            candidate.saves.retain(|(movement, _)| claimed.insert(*movement));
            if had_savings && candidate.saves.is_empty() {
                continue;
            }
            let (work, finding) = (candidate.place.key, finding(subject.rule, *candidate, frames));
            match findings.last_mut() {
                Some((known, _, depth))
                    if *known == (Subject { plane: Plane::ColorOrDepth, ..subject })
                        && (&depth.attachment, depth.severity) == (&finding.attachment, finding.severity) =>
                {
                    depth.saves_bytes += finding.saves_bytes;
                    depth.fix.push_str(" Do the same for its stencil.");
                    depth.trial.poisons.extend(finding.trial.poisons);
                }
                _ => findings.push((subject, work, finding)),
            }
        }
        findings.into_iter().map(|(_, work, finding)| (work, finding)).collect()
    }
}

fn finding(rule: Rule, candidate: Candidate, frames: u64) -> Finding {
    let saves_bytes = candidate.bytes();
    let Candidate { place, attachment, mut evidence, fix, poisons, doubt, .. } = candidate;
    evidence.extend(doubt.iter().map(|doubt| format!(" This is unsure: {doubt}.")));
    Finding {
        rule: rule.name(),
        severity: if doubt.is_some() { Severity::Note } else { rule.severity() },
        render_pass: if place.name.is_empty() { place.noun.into() } else { place.name.clone() },
        attachment,
        saves_bytes,
        evidence,
        fix,
        unsure: doubt,
        frames,
        event: place.event(),
        node: None,
        image: None,
        proof: None,
        proof_reason: None,
        trial: Trial { poisons: poisons.into_iter().collect() },
    }
}
