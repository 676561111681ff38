//! What the window shows, and all that the user can do to it.

use std::{
    path::{Path, PathBuf},
    thread::{self, JoinHandle},
    time::Instant,
};

use tilelight::{
    Config, Error,
    config::Exposure,
    headless::{
        Offscreen, PixelFormat,
        unstable::{Interface, Layout, Pane, Screen},
    },
    report::PlanReport,
};

use super::{
    action::Action,
    arguments::ViewArgs,
    fly::{FlyCamera, Steering},
    graphs::History,
    saving::{self, Captures},
};
use crate::{
    arguments::{RunArgs, as_flags},
    commands::capture,
    failure::{Failure, Outcome},
    terminal::{self, plain},
    workload::Workload,
};

/// One configuration: the whole window, or one side of it.
pub struct Side {
    /// The options as the user set them, with the exposure not yet metered.
    pub config: Config,
    pub history: History,
    /// The plan of the frame whose traffic was last counted with these options.
    pub counted: Option<PlanReport>,
}

impl Side {
    fn new(config: Config) -> Self {
        Self { config, history: History::default(), counted: None }
    }
}

/// A line that is shown over the scene for a while.
pub struct Notice {
    pub text: String,
    pub is_problem: bool,
    pub since: Instant,
}

pub struct Session {
    pub screen: Screen,
    pub workload: Workload,
    /// One for each of the screen's panes.
    pub sides: Vec<Side>,
    pub editing: usize,
    pub divider: f32,
    pub shows_panel: bool,
    pub is_playing: bool,
    pub time: f64,
    /// What an exposure of `auto` stands for, on both sides.
    pub exposure: f32,
    pub notice: Option<Notice>,
    pub loading: Option<JoinHandle<Outcome<Workload>>>,
    fly: FlyCamera,
    captures: Captures,
    /// A capture and a screenshot both need a frame, so these requests wait for the next one.
    wants_capture: bool,
    wants_screenshot: bool,
    run: RunArgs,
}

impl Session {
    pub fn new(mut screen: Screen, workload: Workload, arguments: &ViewArgs) -> Outcome<Self> {
        screen.add_pane(&workload.config)?;
        let mut session = Self {
            sides: vec![Side::new(workload.config.clone())],
            editing: 0,
            divider: 0.5,
            shows_panel: !arguments.no_panel,
            is_playing: arguments.play,
            time: workload.start,
            exposure: 1.0,
            notice: None,
            loading: None,
            fly: FlyCamera::new(&workload.scene),
            captures: Captures::new(arguments.renderdoc)?,
            wants_capture: false,
            wants_screenshot: false,
            run: arguments.run.clone(),
            screen,
            workload,
        };
        session.meter_if_used()?;
        Ok(session)
    }

    /// Moves the scene and the camera on, and takes in a scene that has finished loading.
    pub fn advance(&mut self, seconds: f64, steering: Steering) -> Outcome {
        if let Some(loading) = self.loading.take_if(|loading| loading.is_finished()) {
            let loaded =
                loading.join().unwrap_or_else(|_| Err(Failure::Failed("the scene could not be loaded".into())));
            let entered = loaded.and_then(|workload| self.switch_to(workload));
            self.report(entered);
        }
        if self.is_playing {
            self.time += seconds;
            self.workload.pose(self.time)?;
        }
        self.fly.steer(&mut self.workload.scene, steering)?;
        if steering.faster != 0.0 {
            self.tell(format!("Speed: {:.3} a second", self.fly.speed));
        }
        Ok(())
    }

    /// An action that fails is shown to the user, and the window stays.
    pub fn perform(&mut self, action: Action) {
        let outcome = self.attempt(action);
        self.report(outcome);
    }

    /// Returns whether the window took a frame.
    pub fn draw(&mut self, layout: Layout, interface: &Interface) -> Outcome<bool> {
        if std::mem::take(&mut self.wants_capture) {
            let comments = capture::comments(&self.workload.name, &self.with_metered_exposure(&self.sides[0].config));
            let captured = self.captures.take(&comments, || self.screen.draw(&self.workload.scene, layout, interface));
            let told = captured.and_then(|file| self.tell_saved(&file));
            self.report(told);
        }
        if !self.screen.draw(&self.workload.scene, layout, interface)? {
            return Ok(false);
        }
        if std::mem::take(&mut self.wants_screenshot) {
            let told = saving::screenshot(&mut self.screen, layout).and_then(|file| self.tell_saved(&file));
            self.report(told);
        }
        for (side, pane) in self.sides.iter_mut().zip(self.screen.panes_mut()) {
            pane.renderer().measurements().inspect(|measured| side.history.add(measured));
            pane.take_warnings().iter().for_each(terminal::warn);
            pane.failure().inspect(|failure| terminal::warn(failure));
        }
        Ok(true)
    }

    fn attempt(&mut self, action: Action) -> Outcome {
        match action {
            Action::Set(key, value) => self.set(key, &value)?,
            Action::Edit(side) => self.editing = side.min(self.sides.len() - 1),
            Action::MoveDivider(share) => self.divider = share.clamp(0.0, 1.0),
            Action::ToggleSplit => self.toggle_split()?,
            Action::TogglePanel => self.shows_panel ^= true,
            Action::TogglePlay => self.is_playing ^= true,
            Action::Meter => {
                self.meter()?;
                self.set("exposure", "auto")?;
                self.tell(format!("Exposure: {}", self.exposure));
            }
            Action::CountTraffic => self.count_traffic()?,
            Action::ResetCamera => {
                self.fly.reset(&mut self.workload.scene)?;
                self.screen.panes_mut().iter_mut().for_each(Pane::cut);
            }
            Action::PrintCamera => {
                let flags = self.fly.flags(&self.workload.scene);
                terminal::print(&flags)?;
                self.tell(flags);
            }
            Action::SaveScreenshot => self.wants_screenshot = true,
            Action::SaveConfig => self.tell_saved(&saving::config(&self.sides[self.editing].config)?)?,
            Action::Capture => self.wants_capture = true,
            Action::Open(path) => self.open(path)?,
            Action::Quit => {}
        }
        Ok(())
    }

    /// Sets an option. If other options rule the value out, they are changed as the refusal suggests.
    fn set(&mut self, key: &str, value: &str) -> Outcome {
        const MOST_STEPS: usize = 4;
        let mut asked = self.sides[self.editing].config.clone();
        asked.set(key, value)?;
        let (mut config, mut reason) = (asked.clone(), None);
        for _ in 0..MOST_STEPS {
            let Err(Error::Refused(refusal)) = config.resolved() else { break };
            if refusal.nearest.iter().any(|(other, _)| *other == key) {
                break;
            }
            refusal.nearest.iter().try_for_each(|(key, value)| config.set(key, value))?;
            reason.get_or_insert(refusal.reason);
        }
        let others = as_flags(&config.changes_from(&asked));
        self.configure(config)?;
        reason.inspect(|reason| self.tell(format!("Also set {others}: {reason}")));
        Ok(())
    }

    /// Gives the side that is being edited these options. After an error the side keeps its old options.
    fn configure(&mut self, config: Config) -> Outcome {
        let (side, exposed) = (self.editing, self.with_metered_exposure(&config));
        let old = self.sides[side].config.clone();
        let applied =
            self.workload.use_environment_of(&config).and_then(|()| self.screen.panes_mut()[side].set_config(&exposed));
        applied.inspect_err(|_| _ = self.workload.use_environment_of(&old))?;
        // The environment is the scene's, so the sides share it.
        self.sides.iter_mut().for_each(|side| side.config.environment.clone_from(&config.environment));
        let is_lit_anew = config.environment != old.environment || config.ambient != old.ambient;
        let turns_auto = config.exposure == Exposure::Auto && old.exposure != Exposure::Auto;
        self.sides[side] = Side::new(config);
        if is_lit_anew || turns_auto { self.meter_if_used() } else { Ok(()) }
    }

    fn with_metered_exposure(&self, config: &Config) -> Config {
        let mut config = config.clone();
        if config.exposure == Exposure::Auto {
            config.exposure = Exposure::Fixed(self.exposure);
        }
        config
    }

    fn meter_if_used(&mut self) -> Outcome {
        if self.sides.iter().any(|side| side.config.exposure == Exposure::Auto) { self.meter() } else { Ok(()) }
    }

    fn meter(&mut self) -> Outcome {
        let shape = self.run.size.map(|side| side.min(self.screen.gpu().info().max_size[0]));
        let mut offscreen = Offscreen::new(self.screen.gpu(), &self.sides[0].config, shape, PixelFormat::Srgb8)?;
        self.exposure = offscreen.meter(&self.workload.scene)?;
        let configs: Vec<_> = self.sides.iter().map(|side| self.with_metered_exposure(&side.config)).collect();
        Ok(self.screen.panes_mut().iter_mut().zip(&configs).try_for_each(|(pane, config)| pane.set_config(config))?)
    }

    fn count_traffic(&mut self) -> Outcome {
        // The last render pass draws into the target, so it has the size of the view.
        let plan = self.screen.panes()[self.editing].renderer().plan();
        let size = plan.and_then(|plan| plan.render_passes.last()).map_or(self.run.size, |pass| pass.size);
        let config = self.with_metered_exposure(&self.sides[self.editing].config);
        let mut offscreen = Offscreen::new(self.screen.gpu(), &config, size, PixelFormat::Srgb8)?;
        self.sides[self.editing].counted = Some(offscreen.traffic(&self.workload.scene)?);
        Ok(())
    }

    fn toggle_split(&mut self) -> Outcome {
        if self.sides.len() > 1 {
            self.screen.remove_pane()?;
            self.sides.pop();
        } else {
            let config = self.sides[0].config.clone();
            self.screen.add_pane(&self.with_metered_exposure(&config))?;
            self.sides.push(Side::new(config));
        }
        self.editing = self.sides.len() - 1;
        Ok(())
    }

    fn open(&mut self, path: PathBuf) -> Outcome {
        let mut config = self.sides[self.editing].config.clone();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("hdr" | "exr") => config.environment = Some(path),
            Some("toml") => config.apply_file(&path)?,
            _ => return self.start_loading(path),
        }
        self.configure(config)
    }

    fn start_loading(&mut self, path: PathBuf) -> Outcome {
        let mut run = self.run.clone();
        // These flags chose among the contents of the previous scene.
        let scene = &mut run.scene;
        (scene.camera, scene.eye, scene.target, scene.scene, scene.animation) = Default::default();
        (scene.path, scene.time) = (path, 0.0);
        let loading = thread::Builder::new().spawn(move || Workload::load(&run));
        self.loading = Some(loading.map_err(|error| Failure::Failed(format!("loading could not start: {error}")))?);
        Ok(())
    }

    /// Shows another scene with the user's options. Options that came with a built-in scene are dropped.
    fn switch_to(&mut self, mut workload: Workload) -> Outcome {
        for (side, pane) in self.sides.iter_mut().zip(self.screen.panes_mut()) {
            let mut config = workload.config.clone();
            side.config
                .changes_from(&self.workload.config)
                .iter()
                .try_for_each(|(key, value)| config.set(key, value))?;
            pane.set_config(&config)?;
            side.config = config;
        }
        workload.use_environment_of(&self.sides[0].config)?;
        (self.fly, self.time, self.workload) = (FlyCamera::new(&workload.scene), workload.start, workload);
        self.sides.iter_mut().for_each(|side| *side = Side::new(side.config.clone()));
        self.screen.panes_mut().iter_mut().for_each(Pane::cut);
        self.meter_if_used()
    }

    fn tell(&mut self, text: String) {
        self.notice = Some(Notice { text: plain(&text), is_problem: false, since: Instant::now() });
    }

    fn tell_saved(&mut self, file: &Path) -> Outcome {
        self.tell(format!("Saved {}", file.display()));
        terminal::print(&plain(&file.to_string_lossy()))
    }

    fn report(&mut self, outcome: Outcome) {
        if let Err(failure) = outcome {
            terminal::warn(&failure);
            self.notice = Some(Notice { text: plain(&failure.to_string()), is_problem: true, since: Instant::now() });
        }
    }
}
