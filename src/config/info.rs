//! What an option declares about itself besides its type and default.
//!
//! A declaration starts from one of [`CONTENT`], [`METHOD`], [`SAMPLING`] and [`QUALITY`], and chains the rest.

/// Describes one option, for building command lines and panels.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The field's name. The flag is the same with hyphens.
    pub key: &'static str,
    /// One sentence on what it does.
    pub help: &'static str,
    /// Every value that it takes; empty for numbers and paths.
    pub choices: &'static [&'static str],
    /// The title of the section that a panel shows it in. The options of a group are adjacent.
    pub group: &'static str,
    /// How it bears on the picture.
    pub role: OptionRole,
    /// The lowest and highest number that it takes; `None` if it takes no numbers.
    pub range: Option<[f32; 2]>,
    /// The whole numbers worth offering, for an option that has few.
    pub steps: &'static [u32],
    /// The round of a greedy search that tries its values, from 1; `None` if a search leaves it alone.
    pub search_round: Option<u32>,
    /// Whether it is changed so often that a panel should always show it.
    pub prominent: bool,
    /// Whether the numbers between `steps` are refused.
    pub(super) takes_only_steps: bool,
}

/// How an option bears on the picture, which decides its value in a reference picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OptionRole {
    /// It says what the picture shows. A reference has the same value.
    Content,
    /// It says how the picture is computed, so any difference that it makes is error. A reference ignores it.
    Method,
    /// It says how pixels are sampled. Where it varies, the reference is supersampled.
    Sampling,
    /// A higher number buys a better picture at more cost. A reference has the highest of those compared.
    Quality,
}

pub(super) const CONTENT: OptionInfo = OptionInfo::with_role(OptionRole::Content);
pub(super) const METHOD: OptionInfo = OptionInfo::with_role(OptionRole::Method);
pub(super) const SAMPLING: OptionInfo = OptionInfo::with_role(OptionRole::Sampling);
pub(super) const QUALITY: OptionInfo = OptionInfo::with_role(OptionRole::Quality);

/// The range of a number above 0, with room to multiply it by others in an `f32`.
const POSITIVE: [f32; 2] = [1e-30, 1e30];

impl OptionInfo {
    /// The values worth trying, as text: its choices or its steps.
    pub fn usual_values(&self) -> Vec<String> {
        self.choices.iter().map(|&choice| choice.into()).chain(self.steps.iter().map(u32::to_string)).collect()
    }

    const fn with_role(role: OptionRole) -> Self {
        Self {
            key: "",
            help: "",
            choices: &[],
            group: "",
            role,
            range: None,
            steps: &[],
            search_round: None,
            prominent: false,
            takes_only_steps: false,
        }
    }

    /// It takes the numbers from `lowest` to `highest`, which may be infinite.
    pub(super) const fn between(self, lowest: f32, highest: f32) -> Self {
        Self { range: Some([lowest, highest]), ..self }
    }

    /// It takes any number above 0.
    pub(super) const fn positive(self) -> Self {
        Self { range: Some(POSITIVE), ..self }
    }

    /// It takes only these numbers, which ascend.
    pub(super) const fn one_of(self, steps: &'static [u32]) -> Self {
        Self { steps, takes_only_steps: true, ..self.between(steps[0] as f32, steps[steps.len() - 1] as f32) }
    }

    /// A panel offers these numbers of its range.
    pub(super) const fn offering(self, steps: &'static [u32]) -> Self {
        Self { steps, ..self }
    }

    /// `advise` tries its values in this round. Options that matter more come earlier, in case time runs out.
    pub(super) const fn searched_in_round(self, round: u32) -> Self {
        Self { search_round: Some(round), ..self }
    }

    /// The viewer's panel always shows it.
    pub(super) const fn always_shown(self) -> Self {
        Self { prominent: true, ..self }
    }

    pub(super) fn accepts(&self, number: f32) -> bool {
        let is_step = self.steps.iter().any(|&step| step as f32 == number);
        self.range.is_none_or(|[lowest, highest]| (lowest..=highest).contains(&number))
            && (is_step || !self.takes_only_steps)
    }

    /// The numbers that it accepts, in words.
    pub(super) fn accepted_numbers(&self) -> String {
        match (self.range, self.steps) {
            (_, [others @ .., last]) if self.takes_only_steps => {
                format!("{} or {last}", others.iter().map(u32::to_string).collect::<Vec<_>>().join(", "))
            }
            (None, _) => "a number".into(),
            (Some(POSITIVE), _) => "a number above 0".into(),
            (Some([lowest, f32::INFINITY]), _) => format!("{lowest} or more"),
            (Some([lowest, highest]), _) => format!("{lowest} to {highest}"),
        }
    }
}
