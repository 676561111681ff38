//! Keys and the mouse, as steering and actions.

use std::collections::HashSet;

use tilelight::glam::{DVec2, DVec3, dvec3};
use winit::{
    event::{MouseButton, MouseScrollDelta, WindowEvent},
    keyboard::{KeyCode, PhysicalKey},
};

use super::{action::Action, fly::Steering};

/// The keys and their meanings, as the panel and `--help` list them.
pub const KEYS: [(&str, &str); 14] = [
    ("W A S D", "move"),
    ("E Q", "up, down"),
    ("Z X", "roll"),
    ("arrows, left button", "look"),
    ("wheel", "speed"),
    ("R", "back to the scene's camera"),
    ("C", "print the camera as flags"),
    ("Space", "animate"),
    ("M", "meter the exposure again"),
    ("V", "split the window"),
    ("H", "hide the panel"),
    ("P, O", "save the picture, the options"),
    ("F12", "RenderDoc capture"),
    ("Esc", "quit"),
];

const RADIANS_A_SECOND: f64 = 1.2;
const RADIANS_A_POINT: f64 = 0.003;
const PIXELS_A_NOTCH: f64 = 50.0;

#[derive(Default)]
pub struct Input {
    held: HashSet<KeyCode>,
    /// Pressed since the last frame. A tap that is shorter than a frame still moves.
    pressed: HashSet<KeyCode>,
    /// The position is in egui's points.
    cursor: Option<DVec2>,
    is_looking: bool,
    dragged: DVec2,
    notches: f64,
}

/// The input that the panel consumes, which must not also steer the camera.
#[derive(Debug, Clone, Copy, Default)]
pub struct TakenByPanel {
    pub keyboard: bool,
    /// Escape closes an open list before it quits.
    pub escape: bool,
    pub pointer: bool,
}

impl Input {
    /// Keys are identified by their physical position, so that W A S D are together on any layout.
    pub fn handle_event(&mut self, event: &WindowEvent, taken: TakenByPanel, scale: f64) -> Option<Action> {
        match event {
            WindowEvent::KeyboardInput { event, is_synthetic, .. } => {
                let PhysicalKey::Code(key) = event.physical_key else { return None };
                if !event.state.is_pressed() {
                    self.held.remove(&key);
                } else if !taken.keyboard && !event.repeat && !is_synthetic {
                    self.held.insert(key);
                    self.pressed.insert(key);
                    return action(key).filter(|_| !(taken.escape && key == KeyCode::Escape));
                }
            }
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => {
                self.is_looking = state.is_pressed() && !taken.pointer;
            }
            WindowEvent::CursorMoved { position, .. } => {
                let now = DVec2::new(position.x, position.y) / scale;
                if let Some(before) = self.cursor.replace(now).filter(|_| self.is_looking) {
                    self.dragged += now - before;
                }
            }
            WindowEvent::MouseWheel { delta, .. } if !taken.pointer => {
                self.notches += match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(*lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_A_NOTCH,
                };
            }
            // Key releases now go to another window, so the keys would stay held.
            WindowEvent::Focused(false) => (self.held, self.is_looking) = Default::default(),
            WindowEvent::DroppedFile(path) => return Some(Action::Open(path.clone())),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return Some(Action::Quit),
            _ => {}
        }
        None
    }

    /// Where the pointer is, in points.
    pub fn cursor(&self) -> Option<egui::Pos2> {
        self.cursor.map(|cursor| egui::pos2(cursor.x as f32, cursor.y as f32))
    }

    /// The steering of a frame that lasted `seconds`.
    pub fn steering(&mut self, seconds: f64) -> Steering {
        use KeyCode::*;
        let down = |key| f64::from(u8::from(self.held.contains(&key) || self.pressed.contains(&key)));
        let axis = |more, less| (down(more) - down(less)) * seconds;
        let travel = dvec3(axis(KeyD, KeyA), axis(KeyE, KeyQ), axis(KeyS, KeyW));
        let by_keys = dvec3(axis(ArrowUp, ArrowDown), axis(ArrowLeft, ArrowRight), axis(KeyZ, KeyX));
        let by_mouse = DVec3::new(-self.dragged.y, -self.dragged.x, 0.0);
        let steering =
            Steering { travel, turn: by_keys * RADIANS_A_SECOND + by_mouse * RADIANS_A_POINT, faster: self.notches };
        (self.pressed, self.dragged, self.notches) = Default::default();
        steering
    }
}

fn action(key: KeyCode) -> Option<Action> {
    Some(match key {
        KeyCode::Space => Action::TogglePlay,
        KeyCode::KeyR => Action::ResetCamera,
        KeyCode::KeyC => Action::PrintCamera,
        KeyCode::KeyM => Action::Meter,
        KeyCode::KeyV => Action::ToggleSplit,
        KeyCode::KeyH => Action::TogglePanel,
        KeyCode::KeyP => Action::SaveScreenshot,
        KeyCode::KeyO => Action::SaveConfig,
        KeyCode::F12 => Action::Capture,
        KeyCode::Escape => Action::Quit,
        _ => return None,
    })
}
