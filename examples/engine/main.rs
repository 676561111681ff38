//! An engine that owns its window, device, swapchain and frame loop, with tilelight as its guest. The floor is
//! tilelight's. The ball is the engine's own pipeline, drawn into the G-buffer through a hook and lit with the rest.
//!
//! `cargo run --example engine`. Space moves the light, M switches MSAA, and Escape ends it.
#![allow(unsafe_code)]

mod device;
mod engine;
mod pipeline;
mod swapchain;
mod world;

use winit::{
    application::ApplicationHandler,
    dpi::PhysicalSize,
    event::{KeyEvent, WindowEvent},
    event_loop::{ActiveEventLoop, EventLoop},
    keyboard::{KeyCode, PhysicalKey},
    window::{Window, WindowId},
};

use self::engine::Engine;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Default)]
struct Application {
    /// The engine goes first, since its surface needs the window.
    running: Option<(Engine, Window)>,
    failure: Option<Box<dyn std::error::Error>>,
}

impl Application {
    fn start(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let attributes = Window::default_attributes().with_title("engine").with_inner_size(PhysicalSize::new(640, 360));
        let window = events.create_window(attributes)?;
        // SAFETY: the engine is dropped before the window.
        self.running = Some((unsafe { Engine::new(&window) }?, window));
        Ok(())
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let Some((engine, window)) = &mut self.running else { return Ok(()) };
        match event {
            WindowEvent::RedrawRequested => {
                engine.draw(window.inner_size().into())?;
                window.request_redraw();
            }
            // A key that is down as the window gains focus is reported twice, first synthetically.
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, repeat: false, .. },
                is_synthetic: false,
                ..
            } if state.is_pressed() => match key {
                KeyCode::Space => engine.world.toggle_motion(),
                KeyCode::KeyM => engine.toggle_msaa()?,
                KeyCode::Escape => events.exit(),
                _ => {}
            },
            WindowEvent::CloseRequested => events.exit(),
            _ => {}
        }
        Ok(())
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if let Err(error) = result {
            self.failure = Some(error);
            events.exit();
        }
    }
}

impl ApplicationHandler for Application {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let started = self.start(events);
        self.stop_on_error(events, started);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let handled = self.handle(events, event);
        self.stop_on_error(events, handled);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.running = None;
    }
}

fn main() -> Result<()> {
    let mut application = Application::default();
    EventLoop::new()?.run_app(&mut application)?;
    application.failure.map_or(Ok(()), Err)
}
