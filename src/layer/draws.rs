//! What is bound in a command buffer, and what a run of draws has used. Each pipeline, and each pairing of one with a
//! descriptor set, is recorded once however many draws use it.

use crate::{
    distinct::Distinct,
    json::{Json, Value, record},
    layouts::ImageWrite,
    vk::Handle,
};

/// The bits of dynamic state in the record of a pipeline's use.
pub const DEPTH_TEST: u64 = 1;
pub const DEPTH_WRITE: u64 = 2;
pub const STENCIL_TEST: u64 = 4;

/// The binding of a pushed descriptor that may have spilled over from the binding that was named.
const ANY_BINDING: u32 = !0;

const MOST_SETS: usize = 64;

/// The state of one bind point.
pub struct Bound {
    pipeline: Handle,
    dynamic_state: u64,
    sets: [Handle; MOST_SETS],
    /// A bit for each of `sets` that can hold an image.
    image_sets: u64,
    pushed: Vec<Pushed>,
    /// What has changed since the last draw.
    changed_sets: u64,
    has_pipeline_changed: bool,
    has_pushed: bool,
}

struct Pushed {
    set: u32,
    binding: u32,
    element: u32,
    view: Handle,
}

impl Default for Bound {
    fn default() -> Self {
        Self {
            pipeline: 0,
            dynamic_state: 0,
            sets: [0; MOST_SETS],
            image_sets: 0,
            pushed: Vec::new(),
            changed_sets: 0,
            has_pipeline_changed: true,
            has_pushed: false,
        }
    }
}

impl Bound {
    pub fn bind_pipeline(&mut self, pipeline: Handle) {
        self.has_pipeline_changed |= self.pipeline != pipeline;
        self.pipeline = pipeline;
    }

    pub fn set_state(&mut self, bit: u64, is_on: u32) {
        let state = if is_on != 0 { self.dynamic_state | bit } else { self.dynamic_state & !bit };
        self.has_pipeline_changed |= self.dynamic_state != state;
        self.dynamic_state = state;
    }

    /// `image_sets` has a bit for each set of the pipeline layout that can hold an image.
    #[inline(always)]
    pub fn bind_sets(&mut self, first: u32, sets: &[Handle], image_sets: u64) {
        let first_ones = |count: usize| if count < MOST_SETS { (1 << count) - 1 } else { u64::MAX };
        let named = first_ones(first as usize + sets.len()) & !first_ones(first as usize);
        let mut changed = self.changed_sets | named & !self.image_sets;
        for index in ones(named & image_sets) {
            let set = sets[index - first as usize];
            changed |= u64::from(std::mem::replace(&mut self.sets[index], set) != set) << index;
        }
        (self.changed_sets, self.image_sets) = (changed, self.image_sets & !named | image_sets & named);
        if !self.pushed.is_empty() {
            self.forget_pushed(named);
        }
    }

    #[cold]
    fn forget_pushed(&mut self, sets: u64) {
        self.pushed.retain(|it| sets.checked_shr(it.set).is_none_or(|bits| bits & 1 == 0));
    }

    pub unsafe fn push(&mut self, set: u32, writes: impl Iterator<Item = ImageWrite>) {
        self.image_sets &= !1u64.checked_shl(set).unwrap_or(0);
        for write in writes {
            for (element, view) in (write.element..).zip(write.views()) {
                self.pushed.retain(|it| (it.set, it.binding, it.element) != (set, write.binding, element));
                self.pushed.push(Pushed { set, binding: write.binding, element, view });
                self.has_pushed = true;
            }
        }
    }
}

/// The places of the bits that are set.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(index)
    })
}

/// A run of draws, or one dispatch.
#[derive(Default)]
pub struct Uses {
    pub count: u32,
    /// Whether a query or transform feedback was active.
    pub is_observed: bool,
    /// The pipeline and its dynamic state.
    pipelines: Distinct<2>,
    /// The pipeline, the set's number and the set.
    sets: Distinct<3>,
    /// The pipeline, the set's number, the binding and the view.
    pushed: Distinct<4>,
}

impl Uses {
    #[inline(always)]
    pub fn add(&mut self, bound: &mut Bound) {
        if self.count == 0 || bound.has_pipeline_changed || bound.has_pushed {
            self.add_pipeline_and_pushed(bound);
        }
        self.count = self.count.saturating_add(1);
        for index in ones(std::mem::take(&mut bound.changed_sets) & bound.image_sets) {
            self.sets.insert([bound.pipeline, index as u64, bound.sets[index]]);
        }
    }

    #[inline(never)]
    fn add_pipeline_and_pushed(&mut self, bound: &mut Bound) {
        let pipeline = bound.pipeline;
        if self.count == 0 || bound.has_pipeline_changed {
            self.pipelines.insert([pipeline, bound.dynamic_state]);
            bound.changed_sets = !0;
        }
        for it in &bound.pushed {
            let binding = if it.element == 0 { it.binding } else { ANY_BINDING };
            self.pushed.insert([pipeline, it.set.into(), binding.into(), it.view]);
        }
        (bound.has_pipeline_changed, bound.has_pushed) = (false, false);
    }

    /// Writes the run, if there is one, and begins another.
    pub unsafe fn finish(&mut self, call: &str, json: &mut Json) {
        if self.count > 0 {
            let (pipelines, sets, pushed) = (&*self.pipelines.list, &*self.sets.list, &*self.pushed.list);
            record!(call, count = self.count, is_observed = self.is_observed, pipelines, sets, pushed).write(json);
        }
        (self.count, self.is_observed) = (0, false);
        self.pipelines.clear();
        self.sets.clear();
        self.pushed.clear();
    }
}

#[test]
fn ten_thousand_draws_shrink_to_their_distinct_uses() {
    let (mut bound, mut uses, mut json) = (Bound::default(), Uses::default(), Json::default());
    for draw in 0..10_000 {
        bound.bind_pipeline(7 + draw / 5_000);
        // Only the first set can hold an image. The second is different for every draw.
        bound.bind_sets(0, &[20 + draw % 2, 100 + draw], 0b01);
        uses.add(&mut bound);
    }
    // SAFETY: no pointer is read.
    unsafe { uses.finish("draws", &mut json) };
    let sets = "[[7,0,20],[7,0,21],[8,0,20],[8,0,21]]";
    let expected = format!(r#"{{"call":"draws","count":10000,"pipelines":[[7,0],[8,0]],"sets":{sets}}},"#);
    assert_eq!(String::from_utf8(json.0).unwrap(), expected);
}
