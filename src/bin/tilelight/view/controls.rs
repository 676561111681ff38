//! A control for every option, made from `Config::OPTIONS`.

use std::ops::RangeInclusive;

use egui::{CollapsingHeader, ComboBox, DragValue, Grid, Slider, TextEdit, Ui};
use tilelight::{Config, config::OptionInfo};

use super::session::Action;

/// Each group runs from its first option to the next group's.
const GROUPS: [(&str, &str); 5] = [
    ("technique", "Lighting"),
    ("aa", "Anti-aliasing"),
    ("shadows", "Effects"),
    ("tonemap", "Colour"),
    ("show", "Inspection"),
];
const WIDTH: f32 = 160.0;

pub fn all(ui: &mut Ui, config: &Config, actions: &mut Vec<Action>) {
    let title = |option: &OptionInfo| GROUPS.iter().find(|(first, _)| *first == option.key).map(|(_, title)| *title);
    for group in Config::OPTIONS.chunk_by(|_, next| title(next).is_none()) {
        let title = title(&group[0]).unwrap_or("Options");
        CollapsingHeader::new(title).show(ui, |ui| rows(ui, title, group.iter(), config, actions));
    }
}

/// The options that are changed most, always in view.
pub fn main(ui: &mut Ui, config: &Config, actions: &mut Vec<Action>) {
    let options = Config::OPTIONS.iter().filter(|option| ["technique", "aa", "show"].contains(&option.key));
    rows(ui, "main", options, config, actions);
}

fn rows<'a>(
    ui: &mut Ui,
    id: &str,
    options: impl Iterator<Item = &'a OptionInfo>,
    config: &Config,
    actions: &mut Vec<Action>,
) {
    Grid::new(id).num_columns(2).min_col_width(112.0).show(ui, |ui| {
        for option in options {
            ui.label(option.key.replace('_', "-")).on_hover_text(option.help);
            let value = config.get(option.key).unwrap_or_default();
            if let Some(new) =
                ui.push_id(option.key, |ui| control(ui, option, &value)).inner.filter(|new| *new != value)
            {
                actions.push(Action::Set(option.key, new));
            }
            ui.end_row();
        }
    });
}

/// The value that the user gave, if any.
fn control(ui: &mut Ui, option: &OptionInfo, value: &str) -> Option<String> {
    match (option.key, option.choices) {
        (_, ["off", "on"]) => {
            let mut on = value == "on";
            ui.checkbox(&mut on, "").changed().then(|| option.choices[usize::from(on)].into())
        }
        ("samples", _) => choice(ui, value, &["2", "4", "8"]),
        ("anisotropy", _) => choice(ui, value, &["1", "2", "4", "8", "16"]),
        ("cascades", _) => choice(ui, value, &["1", "2", "3", "4"]),
        ("shadow_atlas", _) => choice(ui, value, &["256", "512", "1024", "2048", "4096", "8192", "16384"]),
        ("light_scale" | "particle_scale", _) => slider(ui, value, 0.1..=1.0),
        ("saturation", _) => slider(ui, value, 0.0..=2.0),
        ("lift", _) => channels(ui, value, -1.0..=1.0),
        ("gamma", _) => channels(ui, value, 0.1..=10.0),
        ("gain", _) => channels(ui, value, 0.0..=10.0),
        (_, []) => text(ui, value),
        (_, choices) => choice(ui, value, choices),
    }
}

fn choice(ui: &mut Ui, value: &str, choices: &[&str]) -> Option<String> {
    let mut chosen = value;
    ComboBox::from_id_salt("choice").width(WIDTH).height(400.0).selected_text(value).show_ui(ui, |ui| {
        for choice in choices {
            ui.selectable_value(&mut chosen, *choice, *choice);
        }
    });
    Some(chosen.into())
}

fn slider(ui: &mut Ui, value: &str, range: RangeInclusive<f64>) -> Option<String> {
    let mut number: f64 = value.parse().ok()?;
    let slider = Slider::new(&mut number, range).clamping(egui::SliderClamping::Edits).max_decimals(2);
    ui.add(slider).changed().then(|| number.to_string())
}

fn channels(ui: &mut Ui, value: &str, range: RangeInclusive<f64>) -> Option<String> {
    let mut numbers: Vec<f64> = value.split(',').filter_map(|part| part.parse().ok()).collect();
    let mut changed = false;
    ui.horizontal(|ui| {
        for number in &mut numbers {
            changed |= ui.add(DragValue::new(number).range(range.clone()).speed(0.01).fixed_decimals(2)).changed();
        }
    });
    changed.then(|| numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
}

/// What is typed takes effect when the field is left, since half a path or number is no value.
fn text(ui: &mut Ui, value: &str) -> Option<String> {
    let id = ui.id().with("typed");
    let mut typed = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| value.into());
    let field = ui.add(TextEdit::singleline(&mut typed).desired_width(WIDTH - 8.0));
    if field.lost_focus() {
        return Some(typed);
    }
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
    }
    None
}
