//! A control for every option, made from `Config::OPTIONS`.

use std::ops::RangeInclusive;

use egui::{CollapsingHeader, ComboBox, DragValue, Grid, Slider, TextEdit, Ui};
use tilelight::{Config, config::OptionInfo};

use super::action::Action;

const WIDTH: f32 = 160.0;

pub fn all(ui: &mut Ui, config: &Config, actions: &mut Vec<Action>) {
    for group in Config::OPTIONS.chunk_by(|option, next| option.group == next.group) {
        let title = group[0].group;
        CollapsingHeader::new(title).show(ui, |ui| rows(ui, title, group.iter(), config, actions));
    }
}

/// The options that are changed most, always in view.
pub fn main(ui: &mut Ui, config: &Config, actions: &mut Vec<Action>) {
    let options = Config::OPTIONS.iter().filter(|option| option.prominent);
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
    let values = option.usual_values();
    // A slider can neither say `auto` nor reach infinity.
    let takes_auto = Config::default().set(option.key, "auto").is_ok();
    let range = option.range.filter(|[_, highest]| highest.is_finite() && !takes_auto);
    match range.map(|[lowest, highest]| lowest..=highest) {
        _ if values == ["off", "on"] => {
            let mut on = value == "on";
            ui.checkbox(&mut on, "").changed().then(|| option.choices[usize::from(on)].into())
        }
        _ if !values.is_empty() => choice(ui, value, &values),
        Some(range) if value.contains(',') => channels(ui, value, range),
        Some(range) => slider(ui, value, range),
        None => text(ui, value),
    }
}

fn choice(ui: &mut Ui, value: &str, choices: &[String]) -> Option<String> {
    let mut chosen = value;
    ComboBox::from_id_salt("choice").width(WIDTH).height(400.0).selected_text(value).show_ui(ui, |ui| {
        for choice in choices {
            ui.selectable_value(&mut chosen, choice.as_str(), choice);
        }
    });
    Some(chosen.into())
}

fn slider(ui: &mut Ui, value: &str, range: RangeInclusive<f32>) -> Option<String> {
    let mut number: f32 = value.parse().ok()?;
    // A range that reaches past 1 is that of a factor, whose useful values lie around 1.
    let is_factor = *range.end() > 1.0;
    let slider = Slider::new(&mut number, range).logarithmic(is_factor).smallest_positive(0.1);
    let slider = slider.clamping(egui::SliderClamping::Edits).max_decimals(2);
    ui.add(slider).changed().then(|| number.to_string())
}

fn channels(ui: &mut Ui, value: &str, range: RangeInclusive<f32>) -> Option<String> {
    let mut numbers: Vec<f32> = value.split(',').filter_map(|part| part.parse().ok()).collect();
    let mut changed = false;
    ui.horizontal(|ui| {
        for number in &mut numbers {
            changed |= ui.add(DragValue::new(number).range(range.clone()).speed(0.01).fixed_decimals(2)).changed();
        }
    });
    changed.then(|| numbers.iter().map(f32::to_string).collect::<Vec<_>>().join(","))
}

/// A text field. Its value applies only when it loses focus, because half a path or number is not valid.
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
