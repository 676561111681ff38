//! `view`: the interactive window.
//!
//! `app` turns the window's events into frames. Keys (`input`) and the panel (`panel`) both ask for an `Action`,
//! which `session` carries out.

mod action;
mod app;
mod arguments;
mod controls;
mod fly;
mod graphs;
mod input;
mod panel;
mod saving;
mod session;

use std::{env, panic};

use tilelight::headless::unstable::RenderDoc;
use winit::event_loop::EventLoop;

use self::app::App;
pub use self::arguments::ViewArgs;
use crate::{
    failure::{Failure, Outcome},
    workload::Workload,
};

pub fn run(arguments: &ViewArgs, json: bool) -> Outcome {
    if json {
        return Err(Failure::Usage("view has no --json: `profile` gives its figures as JSON".into()));
    }
    if arguments.renderdoc || RenderDoc::is_requested() {
        RenderDoc::load()?;
    }
    let events = connect()?;
    let workload = Workload::load(&arguments.run)?;
    workload.config.resolved()?;
    let mut app = App::new(arguments, workload);
    let ran = events.run_app(&mut app).map_err(|error| Failure::Failed(format!("the display failed: {error}")));
    app.finish().and(ran)
}

fn connect() -> Outcome<EventLoop<()>> {
    let variable = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
    let build = || {
        let mut builder = EventLoop::builder();
        // RenderDoc's packages are built without Wayland.
        #[cfg(target_os = "linux")]
        if RenderDoc::is_requested() && variable("DISPLAY").is_some() {
            winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
        }
        builder.build()
    };
    // winit panics where a keyboard library is missing.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let built = panic::catch_unwind(build);
    panic::set_hook(hook);

    let cause = match (built, variable("WAYLAND_DISPLAY").or_else(|| variable("DISPLAY"))) {
        (Ok(Ok(events)), _) => return Ok(events),
        (Err(_), _) => "its keyboard library did not load: install libxkbcommon-x11-0".into(),
        (Ok(Err(_)), None) => "neither DISPLAY nor WAYLAND_DISPLAY is set".into(),
        (Ok(Err(error)), Some(name)) => {
            // The message starts with a location in winit's source, which is dropped.
            format!("{name}: {}", error.to_string().splitn(2, ": ").last().unwrap_or_default())
        }
    };
    Err(Failure::Failed(format!("there is no display to open a window on ({cause}); `render` needs none")))
}
