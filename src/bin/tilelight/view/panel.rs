//! The panel, and the labels over the scene. They only read the session, and ask for actions.

use std::time::Duration;

use egui::{
    Align2, Area, Button, CollapsingHeader, Color32, Context, CursorIcon, Frame, Grid, Id, Label, Panel, Rect,
    RichText, ScrollArea, Sense, Stroke, Ui, pos2, vec2,
};

use super::{action::Action, controls, graphs, input::KEYS, session::Session};
use crate::{
    arguments::as_flags,
    measure::tiler_bytes,
    terminal::{plain, units},
};

const WIDTH: f32 = 330.0;
const SIDES: [&str; 2] = ["A", "B"];
const ACCENT: Color32 = Color32::from_rgb(255, 196, 107);
const PROBLEM: Color32 = Color32::from_rgb(255, 138, 128);
const NOTICE_TIME: Duration = Duration::from_secs(6);

pub fn set_style(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.visuals.panel_fill = Color32::from_rgb(23, 25, 30);
        style.visuals.extreme_bg_color = Color32::from_rgb(12, 13, 16);
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(195);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.interaction.selectable_labels = false;
    });
}

/// Returns the width of the panel, in points.
pub fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) -> f32 {
    let mut scene = ui.ctx().content_rect();
    if session.shows_panel {
        Panel::left("panel").exact_size(WIDTH).resizable(false).show(ui, |ui| {
            header(ui, session, actions);
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| sections(ui, session, actions));
        });
        scene.min.x = WIDTH;
    }
    if session.sides.len() > 1 {
        divider(ui.ctx(), scene, session, actions);
    }
    notices(ui.ctx(), scene, session);
    scene.min.x
}

fn header(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new("tilelight").size(19.0).color(ACCENT));
        let name = std::path::Path::new(&session.workload.name).file_name().unwrap_or_default();
        ui.add(Label::new(plain(&name.to_string_lossy())).truncate());
    });
    let summary = session.workload.summary();
    let (objects, lights) = (units::counted(summary.instances, "object"), units::counted(summary.lights, "light"));
    ui.add(
        Label::new(RichText::new(format!("{objects}, {lights} on {}", session.screen.gpu().info().name)).weak())
            .truncate(),
    );
    ui.horizontal(|ui| {
        let buttons = [
            ("Play", session.is_playing, Action::TogglePlay, "Animate the scene (Space)"),
            ("Split", session.sides.len() > 1, Action::ToggleSplit, "Show two configurations (V)"),
            ("Meter", false, Action::Meter, "Choose the exposure for this view (M)"),
            ("Screenshot", false, Action::SaveScreenshot, "Save the scene as a .png (P)"),
            ("Save options", false, Action::SaveConfig, "Save a file for --config (O)"),
        ];
        for (name, is_on, action, help) in buttons {
            if ui.add(Button::new(name).selected(is_on)).on_hover_text(help).clicked() {
                actions.push(action);
            }
        }
    });
    ui.separator();
    controls::main(ui, &session.sides[session.editing].config, actions);
    if session.sides.len() > 1 {
        ui.horizontal(|ui| {
            ui.label("These are the options of side");
            for (side, name) in SIDES.iter().enumerate() {
                if ui.add(Button::new(*name).selected(side == session.editing).min_size(vec2(36.0, 0.0))).clicked() {
                    actions.push(Action::Edit(side));
                }
            }
        });
    }
    ui.separator();
}

fn sections(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let (side, pane) = (&session.sides[session.editing], &session.screen.panes()[session.editing]);
    CollapsingHeader::new("Pass times (measured)").default_open(true).show_unindented(ui, |ui| {
        graphs::times(ui, &side.history);
    });
    CollapsingHeader::new("Bytes a frame (a model, uncompressed)").default_open(true).show_unindented(ui, |ui| {
        pane.renderer().plan().inspect(|plan| graphs::ledger(ui, plan));
    });
    ui.separator();
    controls::all(ui, &side.config, actions);
    CollapsingHeader::new("All traffic").show(ui, |ui| {
        if ui.button("Count this view").on_hover_text("Render one more frame that counts all its traffic").clicked() {
            actions.push(Action::CountTraffic);
        }
        side.counted.as_ref().inspect(|plan| graphs::traffic(ui, plan));
    });
    CollapsingHeader::new("Keys").show(ui, |ui| {
        Grid::new("keys").show(ui, |ui| {
            for (keys, meaning) in KEYS {
                ui.colored_label(ACCENT, keys);
                ui.label(meaning);
                ui.end_row();
            }
        });
        ui.weak("Drop a scene, an environment or a file of options on the window to open it.");
    });
}

fn divider(context: &Context, scene: Rect, session: &Session, actions: &mut Vec<Action>) {
    const GRIP: f32 = 14.0;
    let x = scene.left() + session.divider * scene.width();
    let grip =
        Area::new(Id::new("divider")).fixed_pos(pos2(x - GRIP / 2.0, scene.top())).constrain(false).fade_in(false);
    grip.show(context, |ui| {
        let (area, response) = ui.allocate_exact_size(vec2(GRIP, scene.height()), Sense::drag());
        ui.painter().vline(x, area.y_range(), Stroke::new(1.5, ACCENT));
        ui.painter().circle_filled(area.center(), GRIP / 2.0 - 1.0, ACCENT);
        if let Some(pointer) = response.on_hover_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
            actions.push(Action::MoveDivider((pointer.x - scene.left()) / scene.width().max(1.0)));
        }
    });
    for (index, corner) in [Align2::LEFT_TOP, Align2::RIGHT_TOP].into_iter().enumerate() {
        let (side, pane) = (&session.sides[index], &session.screen.panes()[index]);
        let flags = as_flags(&side.config.changes_from(&session.sides[1 - index].config));
        let time = side.history.frame_ms().map_or(units::UNKNOWN.into(), |ms| format!("{ms:.2} ms"));
        let bytes = pane.renderer().plan().map_or(units::UNKNOWN.into(), |plan| {
            units::bytes(tiler_bytes(plan.bandwidth, &plan.on_this_driver).total())
        });
        badge(context, scene, corner, 0.45, |ui| {
            ui.colored_label(ACCENT, format!("{}  {}", SIDES[index], plain(&flags)));
            ui.label(format!("{time} measured, {bytes} modelled"));
        });
    }
}

fn notices(context: &Context, scene: Rect, session: &Session) {
    let failures = session.screen.panes().iter().filter_map(|pane| pane.failure());
    let mut lines: Vec<_> = failures.map(|failure| (plain(&failure.to_string()), true)).collect();
    let recent = session.notice.iter().filter(|notice| notice.since.elapsed() < NOTICE_TIME);
    lines.extend(recent.map(|notice| (notice.text.clone(), notice.is_problem)));
    lines.extend(session.loading.iter().map(|_| ("Loading…".into(), false)));
    if !lines.is_empty() {
        badge(context, scene, Align2::CENTER_BOTTOM, 0.85, |ui| {
            for (text, is_problem) in lines {
                ui.colored_label(if is_problem { PROBLEM } else { Color32::WHITE }, text);
            }
        });
    }
}

/// A dark label in a corner of the scene, at most `share` of its width.
fn badge(context: &Context, scene: Rect, corner: Align2, share: f32, contents: impl FnOnce(&mut Ui)) {
    let place = corner.pos_in_rect(&scene.shrink(10.0));
    Area::new(Id::new(corner)).pivot(corner).fixed_pos(place).interactable(false).show(context, |ui| {
        ui.set_max_width((scene.width() * share).max(1.0));
        Frame::new().fill(Color32::from_black_alpha(200)).corner_radius(5).inner_margin(7).show(ui, contents);
    });
}
