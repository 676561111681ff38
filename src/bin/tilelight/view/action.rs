//! What the user can ask of the viewer, by a key or through the panel.

use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq)]
pub enum Action {
    /// Sets an option of the side that is being edited.
    Set(&'static str, String),
    /// Chooses the side whose options the panel shows.
    Edit(usize),
    MoveDivider(f32),
    ToggleSplit,
    TogglePanel,
    TogglePlay,
    Meter,
    /// Counts all the traffic of the present view, in a frame of its own.
    CountTraffic,
    ResetCamera,
    PrintCamera,
    SaveScreenshot,
    SaveConfig,
    Capture,
    /// Opens a scene, an environment or a file of options.
    Open(PathBuf),
    Quit,
}
