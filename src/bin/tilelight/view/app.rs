//! From the window's events to frames.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use tilelight::headless::unstable::{Interface, Layout, Screen};
use winit::{
    application::ApplicationHandler,
    dpi::LogicalSize,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, ControlFlow},
    window::{Window, WindowId},
};

use super::{
    action::Action,
    arguments::ViewArgs,
    input::{Input, TakenByPanel},
    panel,
    session::Session,
};
use crate::{
    device,
    failure::{Failure, Outcome},
    terminal::plain,
    workload::Workload,
};

/// The most seconds that one frame advances by, so that the view does not leap after a stall.
const LONGEST_STEP: f64 = 0.25;
/// How often a window that takes no frames is tried again.
const IDLE: Duration = Duration::from_millis(100);

pub struct App<'a> {
    arguments: &'a ViewArgs,
    /// The scene waits here until the window opens.
    workload: Option<Workload>,
    viewer: Option<Viewer>,
    outcome: Outcome,
}

struct Viewer {
    session: Session,
    input: Input,
    egui: egui_winit::State,
    window: Arc<Window>,
    actions: Vec<Action>,
    /// The width is in egui's points.
    panel_width: f32,
    last_frame: Instant,
    /// When to draw next.
    due: Instant,
    is_occluded: bool,
    frames_left: Option<u32>,
}

impl<'a> App<'a> {
    pub fn new(arguments: &'a ViewArgs, workload: Workload) -> Self {
        Self { arguments, workload: Some(workload), viewer: None, outcome: Ok(()) }
    }

    pub fn finish(self) -> Outcome {
        self.outcome
    }

    fn fail_on(&mut self, events: &ActiveEventLoop, outcome: Outcome) {
        if outcome.is_err() && self.outcome.is_ok() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if let Some(workload) = self.workload.take() {
            let opened = Viewer::open(events, self.arguments, workload).map(|viewer| self.viewer = Some(viewer));
            self.fail_on(events, opened);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(viewer) = self.viewer.as_mut().filter(|_| !events.exiting()) else { return };
        let handled = viewer.handle_event(&event);
        if viewer.frames_left == Some(0) {
            events.exit();
        }
        self.fail_on(events, handled);
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(viewer) = &self.viewer else { return };
        if viewer.due <= Instant::now() {
            viewer.window.request_redraw();
            events.set_control_flow(ControlFlow::Wait);
        } else {
            events.set_control_flow(ControlFlow::WaitUntil(viewer.due));
        }
    }

    /// The swapchain must go while the display is still connected.
    fn exiting(&mut self, events: &ActiveEventLoop) {
        if let Some(viewer) = self.viewer.take() {
            let gpu = viewer.session.screen.gpu().clone();
            drop(viewer);
            self.fail_on(events, device::judge_messages(&gpu.close()));
        }
    }
}

impl Viewer {
    fn open(events: &ActiveEventLoop, arguments: &ViewArgs, workload: Workload) -> Outcome<Self> {
        // X11 counts pixels in 16 bits, and no desktop is this large.
        let [width, height] = arguments.run.size.map(|side| side.min(8192));
        let wanted =
            Window::default_attributes().with_title(title(&workload)).with_inner_size(LogicalSize::new(width, height));
        let window = events
            .create_window(wanted)
            .map_err(|error| Failure::Failed(format!("no window could be opened: {error}")))?;
        let window = Arc::new(window);
        let screen = Screen::open(window.clone(), &arguments.run.device.options())?;
        let longest_texture = screen.gpu().info().max_size[0] as usize;
        let context = egui::Context::default();
        panel::set_style(&context);
        Ok(Self {
            session: Session::new(screen, workload, arguments)?,
            input: Input::default(),
            egui: egui_winit::State::new(context, egui::ViewportId::ROOT, &window, None, None, Some(longest_texture)),
            window,
            actions: Vec::new(),
            panel_width: 0.0,
            last_frame: Instant::now(),
            due: Instant::now(),
            is_occluded: false,
            frames_left: arguments.frames,
        })
    }

    fn handle_event(&mut self, event: &WindowEvent) -> Outcome {
        _ = self.egui.on_window_event(&self.window, event);
        match self.input.handle_event(event, self.taken(), self.pixels_per_point().into()) {
            Some(Action::Quit) => self.frames_left = Some(0),
            action => self.actions.extend(action),
        }
        match event {
            WindowEvent::Occluded(is_occluded) => self.is_occluded = *is_occluded,
            // On X11 the window goes on giving egui its first scale.
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                self.egui.egui_ctx().set_zoom_factor((scale_factor / self.window.scale_factor()) as f32);
            }
            WindowEvent::RedrawRequested => {
                let is_hidden = self.is_occluded || self.window.is_minimized() == Some(true);
                let is_drawn = !is_hidden && self.frame()?;
                self.due = Instant::now() + if is_drawn { Duration::ZERO } else { IDLE };
                self.frames_left = self.frames_left.map(|left| left.saturating_sub(is_drawn.into()));
            }
            _ => {}
        }
        Ok(())
    }

    fn pixels_per_point(&self) -> f32 {
        egui_winit::pixels_per_point(self.egui.egui_ctx(), &self.window)
    }

    /// Which input the panel wants. The pointer is tested here, because egui's position for it is a frame old.
    fn taken(&self) -> TakenByPanel {
        let context = self.egui.egui_ctx();
        let is_over = |place: egui::Pos2| {
            place.x < self.panel_width
                || context.layer_id_at(place).is_some_and(|layer| layer.order != egui::Order::Background)
        };
        TakenByPanel {
            keyboard: context.egui_wants_keyboard_input(),
            escape: context.any_popup_open(),
            pointer: self.input.cursor().is_some_and(is_over),
        }
    }

    fn frame(&mut self) -> Outcome<bool> {
        let seconds = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64().min(LONGEST_STEP);
        let session = &mut self.session;
        let shown_name = session.workload.name.clone();
        session.advance(seconds, self.input.steering(seconds))?;
        self.actions.drain(..).for_each(|action| session.perform(action));
        if session.workload.name != shown_name {
            self.window.set_title(&title(&session.workload));
        }

        let (context, input) = (self.egui.egui_ctx().clone(), self.egui.take_egui_input(&self.window));
        let mut output = context.run_ui(input, |ui| self.panel_width = panel::show(ui, session, &mut self.actions));
        session.screen.update_textures(&mut output.textures_delta)?;
        self.egui.handle_platform_output(&self.window, output.platform_output);

        let pixels_per_point = output.pixels_per_point;
        let interface = Interface { primitives: context.tessellate(output.shapes, pixels_per_point), pixels_per_point };
        let layout = Layout { left: (self.panel_width * pixels_per_point).floor() as u32, divider: session.divider };
        self.window.pre_present_notify();
        session.draw(layout, &interface)
    }
}

fn title(workload: &Workload) -> String {
    format!("{} - tilelight", plain(&workload.name))
}
