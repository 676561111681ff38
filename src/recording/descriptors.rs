//! The image views in each descriptor set. They are looked up as work is submitted, not as it is recorded, which is
//! right for descriptors that are updated after binding too.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    rc::Rc,
};

use super::{
    pipelines::Pipelines,
    record::Record,
    spirv::{AccessKind, ImageAccess},
};

/// The binding of a pushed descriptor that may have spilled over into a later binding.
const ANY_BINDING: u32 = !0;

/// A binding and an element of its array.
type Place = (u32, u32);

/// The count of descriptors in each binding.
type Layout = BTreeMap<u32, u32>;

#[derive(Default)]
pub struct Descriptors {
    layouts: HashMap<u64, Rc<Layout>>,
    sets: HashMap<u64, Set>,
    /// The sets of each pool.
    pools: HashMap<u64, HashSet<u64>>,
}

struct Set {
    pool: u64,
    layout: Rc<Layout>,
    views: BTreeMap<Place, u64>,
}

/// One way in which some draws or a dispatch use an image view.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ViewUse {
    pub view: u64,
    pub kind: AccessKind,
    /// It is false for a view that is one of several that the shader picks from.
    pub is_certain: bool,
}

impl Descriptors {
    /// Takes the record if it is about descriptors.
    pub fn feed(&mut self, record: Record) {
        let handle = record.handle();
        match record.call() {
            "vkCreateDescriptorSetLayout" => {
                let counts = record.list("p_bindings").map(|it| (it.u32("binding"), it.u32("descriptor_count")));
                self.layouts.insert(handle, Rc::new(counts.collect()));
            }
            "vkDestroyDescriptorSetLayout" => _ = self.layouts.remove(&handle),
            "vkAllocateDescriptorSets" => {
                let (pool, layout) = (record.u64("descriptor_pool"), self.layouts.get(&record.u64("layout")).cloned());
                self.sets.insert(handle, Set { pool, layout: layout.unwrap_or_default(), views: BTreeMap::new() });
                self.pools.entry(pool).or_default().insert(handle);
            }
            "vkFreeDescriptorSets" => {
                for handle in record.numbers("p_descriptor_sets") {
                    let pool = self.sets.remove(&handle).and_then(|set| self.pools.get_mut(&set.pool));
                    pool.map(|sets| sets.remove(&handle));
                }
            }
            "vkResetDescriptorPool" => {
                self.pools.remove(&handle).iter().flatten().for_each(|it| _ = self.sets.remove(it))
            }
            "vkUpdateDescriptorSets" => {
                record.list("writes").for_each(|write| self.write(write));
                record.list("p_descriptor_copies").for_each(|copy| _ = self.copy(copy));
            }
            _ => {}
        }
    }

    fn write(&mut self, write: Record) {
        let [set, binding, element] = write.tuple();
        if let Some(Set { layout, views, .. }) = self.sets.get_mut(&set) {
            views.extend(
                places(layout, (binding as u32, element as u32)).zip(write.items().skip(3).map(Record::number)),
            );
        }
    }

    fn copy(&mut self, copy: Record) -> Option<()> {
        const MOST_DESCRIPTORS: u32 = 1 << 24;
        let from = self.sets.get(&copy.u64("src_set"))?;
        let sources = places(&from.layout, (copy.u32("src_binding"), copy.u32("src_array_element")));
        let count = copy.u32("descriptor_count").min(MOST_DESCRIPTORS) as usize;
        let copied: Vec<_> = sources.take(count).map(|place| from.views.get(&place).copied()).collect();
        let Set { layout, views, .. } = self.sets.get_mut(&copy.u64("dst_set"))?;
        for (place, view) in places(layout, (copy.u32("dst_binding"), copy.u32("dst_array_element"))).zip(copied) {
            match view {
                Some(view) => views.insert(place, view),
                None => views.remove(&place),
            };
        }
        Some(())
    }

    /// The views that the record of some draws, or of a dispatch, uses.
    pub fn uses(&self, work: Record, pipelines: &Pipelines) -> Vec<ViewUse> {
        let accesses = |pipeline: u64, set: u64| {
            let all = pipelines.pipelines.get(&pipeline).into_iter().flat_map(|it| &it.effects.images);
            all.filter(move |access| u64::from(access.set) == set)
        };
        let (mut uses, mut seen) = (Vec::new(), HashSet::new());
        for [pipeline, number, handle] in work.list("sets").map(Record::tuple) {
            let Some(set) = self.sets.get(&handle) else { continue };
            for &ImageAccess { binding, element, kind, .. } in accesses(pipeline, number) {
                // Many pipelines may share one array of many thousand textures.
                if seen.insert((handle, binding, element, kind)) {
                    let views = set.views.range((binding, element.unwrap_or(0))..=(binding, element.unwrap_or(!0)));
                    let is_certain = element.is_some() || set.layout.get(&binding) == Some(&1);
                    uses.extend(views.map(|(_, &view)| ViewUse { view, kind, is_certain }));
                }
            }
        }
        for [pipeline, number, binding, view] in work.list("pushed").map(Record::tuple) {
            for access in accesses(pipeline, number).filter(|it| [it.binding, ANY_BINDING].contains(&(binding as u32)))
            {
                let is_certain = access.binding == binding as u32 && access.element == Some(0);
                uses.push(ViewUse { view, kind: access.kind, is_certain });
            }
        }
        uses
    }
}

/// The places from `first` on. An update that runs past the end of a binding goes on in the next.
fn places(layout: &Layout, (binding, element): Place) -> impl Iterator<Item = Place> {
    let first_count = layout.get(&binding).copied().unwrap_or(0);
    let later = layout
        .range(binding.saturating_add(1)..)
        .flat_map(|(&it, &count)| (0..count).map(move |element| (it, element)));
    (element..first_count)
        .map(move |element| (binding, element))
        .chain(later.skip(element.saturating_sub(first_count) as usize))
}
