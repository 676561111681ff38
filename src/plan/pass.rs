//! What a pass declares: the attachments that it touches, its samplers and parameters, and its draws.

use bytemuck::Pod;

use super::{Access, Blend, Extent, Geometry, Hook, Image, Step, format};
use crate::shaders::{self, Options, PushData, Shader};

/// A named, timed unit of drawing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Pass {
    pub name: String,
    pub colors: Vec<Image>,
    pub depth: Option<Image>,
    /// The input attachments, in the order of their bindings.
    pub inputs: Vec<Image>,
    pub sampled: Vec<SampledImage>,
    /// What its shaders read as `PARAMETERS`. Meshes push their material in its place.
    pub parameters: PushData,
    /// Receives the mean of the samples of the one colour attachment.
    pub resolve: Option<Image>,
    /// Receives the first sample of the depth attachment.
    pub depth_resolve: Option<Image>,
    pub draws: Vec<Draw>,
    /// Whether it writes every pixel of its colour attachments, which then need no clear.
    pub covers: bool,
    /// Whether it reads only the first sample of its multisampled inputs.
    pub reads_first_sample: bool,
    /// The flag that removes the pass, and with it any store that it forces.
    pub avoided_by: Option<&'static str>,
}

/// Some geometry, drawn once for each step.
#[derive(Debug, Clone, PartialEq)]
pub struct Draw {
    pub geometry: Geometry,
    pub steps: Vec<Step>,
}

/// An attachment of an earlier render pass, read as a texture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SampledImage {
    /// The `SLOT_` binding that the shader declares it at.
    pub slot: u32,
    /// `None` where the shader declares the slot and its options leave it unread.
    pub image: Option<Image>,
    pub sampling: Sampling,
}

/// The sampler that a pass asks for. Each clamps to the image's edge.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sampling {
    Nearest,
    /// A plan that asks this of a format which the device cannot filter is refused.
    Linear,
    /// Compares with a depth and filters the results, for a `sampler2DShadow`.
    Compared,
}

/// The bytes that one sample moves on a GPU without tiles.
#[derive(Debug, Clone, Copy)]
pub struct SampleBytes {
    /// Of attachments.
    pub read: u32,
    pub written: u32,
    /// Of render targets that are read as textures.
    pub sampled: u32,
}

impl Draw {
    /// Whether `step` is one of several repeats that share each pixel's samples among them.
    pub fn repeats(&self, step: &Step) -> bool {
        self.steps.iter().any(|other| other.repeat > 0 && other.fragment == step.fragment)
    }
}

impl Pass {
    pub fn new(name: impl Into<String>, colors: impl IntoIterator<Item = Image>) -> Self {
        Self { name: name.into(), colors: colors.into_iter().collect(), ..Self::default() }
    }

    /// A shader that computes every pixel of `output`.
    pub fn filter(name: &str, output: Image, shader: &'static Shader, options: Options) -> Self {
        let step = Step::screen(shader, Options { output_encoding: output.encoding, ..options });
        Self { covers: true, ..Self::new(name, [output]).draw(Geometry::Screen, [step]) }
    }

    pub fn depth(self, depth: Image) -> Self {
        Self { depth: Some(depth), ..self }
    }

    pub fn inputs(self, inputs: impl IntoIterator<Item = Image>) -> Self {
        Self { inputs: inputs.into_iter().collect(), ..self }
    }

    /// Binds a texture that is read texel by texel, with no filter.
    pub fn sample(self, slot: u32, image: impl Into<Option<Image>>) -> Self {
        self.bind(slot, image.into(), Sampling::Nearest)
    }

    pub fn sample_linear(self, slot: u32, image: impl Into<Option<Image>>) -> Self {
        self.bind(slot, image.into(), Sampling::Linear)
    }

    pub fn sample_compared(self, slot: u32, depth: impl Into<Option<Image>>) -> Self {
        self.bind(slot, depth.into(), Sampling::Compared)
    }

    fn bind(mut self, slot: u32, image: Option<Image>, sampling: Sampling) -> Self {
        self.sampled.push(SampledImage { slot, image, sampling });
        self
    }

    /// Takes the struct that build.rs generates from the shader's own, whose name ends in `Parameters`.
    pub fn parameters<T: Pod>(mut self, parameters: T) -> Self {
        const { assert!(size_of::<T>() <= size_of::<PushData>(), "the parameters do not fit the push constants") };
        bytemuck::bytes_of_mut(&mut self.parameters)[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&parameters));
        self
    }

    pub fn draw(mut self, geometry: Geometry, steps: impl IntoIterator<Item = Step>) -> Self {
        self.draws.push(Draw { geometry, steps: steps.into_iter().collect() });
        self
    }

    pub fn avoided_by(self, flag: &'static str) -> Self {
        Self { avoided_by: Some(flag), ..self }
    }

    /// The pass with its attachments and accesses, but with nothing to draw unless `draws`.
    pub fn drawing_if(mut self, draws: bool) -> Self {
        self.draws.iter_mut().filter(|_| !draws).for_each(|draw| draw.geometry = Geometry::Nothing);
        self
    }

    /// If the host draws this pass, its hook and the step that says what the host may do.
    pub fn hook(&self) -> Option<(Hook, &Step)> {
        let Draw { geometry: Geometry::Hook(hook), steps } = self.draws.first()? else { return None };
        Some((*hook, steps.first()?))
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.draws.iter().flat_map(|draw| &draw.steps)
    }

    pub fn sampled_images(&self) -> impl Iterator<Item = Image> {
        self.sampled.iter().filter_map(|sampled| sampled.image)
    }

    /// A bit for each slot whose image has a layer for each view.
    pub fn layered_slots(&self) -> u32 {
        let layered = self.sampled.iter().filter(|sampled| sampled.image.is_some_and(|image| image.extent.views > 1));
        layered.fold(0, |slots, sampled| slots | 1 << sampled.slot)
    }

    /// Every attachment, in the order that they take slots.
    pub fn attached(&self) -> impl Iterator<Item = Image> {
        self.colors
            .iter()
            .chain(&self.depth)
            .chain(&self.inputs)
            .chain(&self.resolve)
            .chain(&self.depth_resolve)
            .copied()
    }

    /// The size and sample count that it draws at.
    pub fn extent(&self) -> Extent {
        self.attached().next().expect("a pass draws into something").extent
    }

    pub fn writes_depth(&self) -> bool {
        self.steps().any(|step| step.writes_depth)
    }

    pub fn draws_meshes(&self) -> bool {
        self.steps().any(|step| *step.vertex == shaders::MESH_VERT)
    }

    pub fn blends(&self) -> bool {
        self.steps().any(|step| step.blend != Blend::Replace)
    }

    pub fn uses_stencil_of(&self, image: Image) -> bool {
        self.depth == Some(image) && self.steps().any(|step| step.stencil.is_some())
    }

    pub fn resolves_into(&self, image: Image) -> bool {
        [self.resolve, self.depth_resolve].contains(&Some(image))
    }

    /// Whether it changes the colour or depth of `image`.
    pub fn writes(&self, image: Image) -> bool {
        self.colors.contains(&image) || self.resolves_into(image) || self.depth == Some(image) && self.writes_depth()
    }

    /// How its draws touch an attachment.
    pub fn access(&self, image: Image) -> Access {
        let (is_color, is_depth) = (self.colors.contains(&image), self.depth == Some(image));
        let writes = self.writes(image) || is_depth && self.steps().any(Step::writes_stencil);
        let reads = is_depth || is_color && (self.blends() || self.resolve.is_some());
        Access::attachment_write(image.format).when(writes)
            | Access::attachment_read(image.format).when(reads)
            | Access::INPUT.when(self.inputs.contains(&image))
            // Vulkan counts every resolve as an access to colour attachments, even that of depth.
            | Access::COLOR_READ.when(is_depth && self.depth_resolve.is_some())
            | Access::COLOR_WRITE.when(self.depth_resolve == Some(image))
    }

    /// What a GPU without tiles reads and writes for each sample that passes `step`.
    pub fn immediate_bytes(&self, step: &Step) -> SampleBytes {
        let bytes = |image: &Image| format::bits(image.format) / 8;
        let when = |condition: bool, bytes: u32| if condition { bytes } else { 0 };
        let depth = self.depth.as_ref().map_or(0, bytes);
        let stencil = self.depth.map_or(0, |depth| format::info(depth.format).stencil_bits / 8);
        let colors = when(!step.only_marks(), self.colors.iter().map(bytes).sum());
        // A pass with fewer samples than an input reads them all, unless it only picks the first.
        let shader_reads = |image: Image| {
            let samples =
                if self.reads_first_sample { 1 } else { image.extent.samples.div_ceil(self.extent().samples) };
            when(!step.only_marks(), bytes(&image) * samples)
        };
        let tested = when(step.depth_test.is_some(), depth) + when(step.stencil.is_some(), stencil);
        let inputs: u32 = self.inputs.iter().copied().map(shader_reads).sum();
        SampleBytes {
            read: tested + when(step.blend != Blend::Replace, colors) + inputs,
            written: when(step.writes_depth, depth) + when(step.writes_stencil(), stencil) + colors,
            sampled: self.sampled_images().map(shader_reads).sum(),
        }
    }
}
