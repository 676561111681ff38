//! The renderer as the tests drive it.

use tilelight::{
    Config, Scene,
    embed::Measure,
    headless::{Gpu, Offscreen, Picture, PixelFormat},
    report::{Measurements, PlanReport},
};

use super::Image;
use crate::common::{Driver, gpu, is_layers_fault_in_stereo, messages};

/// A configuration from words such as `"technique=forward aa=msaa"`. Unless they say otherwise, the exposure is 1
/// and there is no ambient light, as in the caster.
pub fn config(options: &str) -> Config {
    let mut config = Config::default();
    for option in ["exposure=1", "ambient=none"].into_iter().chain(options.split_whitespace()) {
        let (key, value) = option.split_once('=').expect("an option is key=value");
        config.set(key, value).unwrap();
    }
    config
}

/// One renderer under validation. Every frame must leave the layer silent.
pub struct Rig {
    gpu: Gpu,
    pub offscreen: Offscreen,
    target: ([u32; 2], PixelFormat),
}

impl Rig {
    /// On lavapipe, with a float target.
    pub fn new(size: [u32; 2]) -> Self {
        Self::on(Driver::Lavapipe, size, PixelFormat::Radiance)
    }

    pub fn on(driver: Driver, size: [u32; 2], format: PixelFormat) -> Self {
        let gpu = gpu(driver);
        Self { offscreen: Offscreen::new(&gpu, &config(""), size, format).unwrap(), gpu, target: (size, format) }
    }

    pub fn resize(&mut self, size: [u32; 2]) {
        if size != self.target.0 {
            self.target.0 = size;
            self.offscreen.resize(size, self.target.1).unwrap();
        }
    }

    /// Takes the [`config`] of `options`. The next frame is a cut.
    #[track_caller]
    pub fn configure(&mut self, options: &str) -> &mut Self {
        if let Err(error) = self.offscreen.set_config(&config(options)) {
            panic!("{options}: {error}");
        }
        self
    }

    /// The next frame, with the options unchanged.
    #[track_caller]
    pub fn frame(&mut self, scene: &Scene) -> Image {
        self.try_frame(scene).unwrap()
    }

    /// As [`frame`](Self::frame), with an error or the layer's messages as the failure.
    pub fn try_frame(&mut self, scene: &Scene) -> Result<Image, String> {
        self.try_picture(scene).map(Image::from)
    }

    /// As [`try_frame`](Self::try_frame), with the pixels unchecked: the mock driver writes none.
    pub fn try_picture(&mut self, scene: &Scene) -> Result<Picture, String> {
        let picture = self.offscreen.frame(scene, Measure::Time).and_then(|_| self.offscreen.picture());
        self.check_silent()?;
        picture.map_err(|error| error.to_string())
    }

    pub fn check_silent(&self) -> Result<(), String> {
        let is_stereo = self.offscreen.renderer().config().views > 1;
        let mut messages = messages(&self.gpu).into_iter().filter(|it| !(is_stereo && is_layers_fault_in_stereo(it)));
        messages.next().map_or(Ok(()), |first| Err(format!("{first} (and {} more messages)", messages.count())))
    }

    /// The first frame with `options`.
    #[track_caller]
    pub fn render(&mut self, scene: &Scene, options: &str) -> Image {
        self.configure(options).frame(scene)
    }

    /// What a counting frame with `options` measures.
    #[track_caller]
    pub fn count(&mut self, scene: &Scene, options: &str) -> Measurements {
        self.configure(options).offscreen.frame(scene, Measure::Counts).unwrap();
        self.check_silent().unwrap();
        self.offscreen.renderer().measurements().expect("a finished frame has measurements").clone()
    }

    /// Of the last frame.
    pub fn plan(&self) -> &PlanReport {
        self.offscreen.renderer().plan().expect("a frame has been rendered")
    }
}
