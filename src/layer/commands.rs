//! A command buffer's records. They are kept until `vkEndCommandBuffer`, and then written as one line.

use std::{
    cell::UnsafeCell,
    ptr,
    sync::{
        Arc, LazyLock, Mutex,
        atomic::{AtomicPtr, AtomicUsize, Ordering::*},
    },
};

use crate::{
    device::Device,
    draws::{Bound, Uses},
    hash::{Map, hash_of},
    json::{Json, Text, Value, With, record},
    layouts::ImageWrite,
    output::lock,
    proving::Proving,
    vk::*,
};

const RENDER_PASS_CONTINUE: u32 = 2;
const STAGE_COMPUTE: u32 = 0x20;
/// `ALL_GRAPHICS`, with the task and mesh stages.
const GRAPHICS_STAGES: u32 = 0xdf;

/// A program may label every draw. The first few are enough to name a subpass.
const MOST_LABELS_IN_A_RUN: u32 = 64;

/// A slot is never freed, only given to another command buffer, so a stale pointer to one is still safe to check.
struct Slot {
    handle: AtomicUsize,
    commands: UnsafeCell<Option<Commands>>,
}

// SAFETY: Vulkan has the program use a command buffer from one thread at a time, and only `handle` is read otherwise.
unsafe impl Sync for Slot {}

#[derive(Default)]
struct Registry {
    /// The device, pool and slot of each command buffer.
    used: Map<Dispatchable, (Dispatchable, Handle, &'static Slot)>,
    free: Vec<&'static Slot>,
}

static REGISTRY: LazyLock<Mutex<Registry>> = LazyLock::new(Mutex::default);

/// A cache in front of the registry, so that recording a command takes no lock.
static RECENT: [AtomicPtr<Slot>; 4096] = [const { AtomicPtr::new(ptr::null_mut()) }; 4096];

pub struct Commands {
    pub device: Arc<Device>,
    pub handle: Dispatchable,
    pub proving: Proving,
    json: Json,
    pub graphics: Bound,
    compute: Bound,
    draws: Uses,
    /// The last pipeline layout, and its sets that can hold an image.
    layout: (Handle, u64),
    pub is_in_render_pass: bool,
    pub is_conditional: bool,
    /// The queries and transform feedback that are active.
    pub observers: u32,
    labels_in_run: u32,
    open_skipped_labels: u32,
}

impl Commands {
    fn new(device: Arc<Device>, handle: Dispatchable) -> Self {
        Self {
            device,
            handle,
            proving: Proving::default(),
            json: Json::default(),
            graphics: Bound::default(),
            compute: Bound::default(),
            draws: Uses::default(),
            layout: (0, 0),
            is_in_render_pass: false,
            is_conditional: false,
            observers: 0,
            labels_in_run: 0,
            open_skipped_labels: 0,
        }
    }

    #[inline(always)]
    pub unsafe fn of<'a>(handle: Dispatchable) -> &'a mut Self {
        let recent = &RECENT[hash_of(handle) as usize % RECENT.len()];
        let cached = recent.load(Acquire).as_ref().filter(|slot| slot.handle.load(Relaxed) == handle);
        let slot = cached.unwrap_or_else(|| Self::look_up(handle, recent));
        // A slot has commands for as long as it has a handle.
        (*slot.commands.get()).as_mut().unwrap_unchecked()
    }

    #[cold]
    unsafe fn look_up(handle: Dispatchable, recent: &AtomicPtr<Slot>) -> &'static Slot {
        let known = lock(&REGISTRY).used.get(&handle).map(|it| it.2);
        let slot = known.unwrap_or_else(|| Self::register(&Device::of(handle), 0, handle));
        recent.store(ptr::from_ref(slot).cast_mut(), Release);
        slot
    }

    pub unsafe fn allocated(device: &Arc<Device>, pool: Handle, handles: &[Dispatchable]) {
        handles.iter().for_each(|handle| _ = Self::register(device, pool, *handle));
    }

    unsafe fn register(device: &Arc<Device>, pool: Handle, handle: Dispatchable) -> &'static Slot {
        let mut registry = lock(&REGISTRY);
        let new = || &*Box::leak(Box::new(Slot { handle: AtomicUsize::new(0), commands: UnsafeCell::new(None) }));
        let slot = registry.used.get(&handle).map(|it| it.2).or_else(|| registry.free.pop()).unwrap_or_else(new);
        *slot.commands.get() = Some(Self::new(device.clone(), handle));
        slot.handle.store(handle, Release);
        registry.used.insert(handle, (device.handle, pool, slot));
        slot
    }

    /// Forgets the device's command buffers in the pools that `is_gone` picks.
    pub unsafe fn release_where(device: &Device, is_gone: impl Fn(Handle) -> bool) {
        let picked =
            |(handle, it): (&Dispatchable, &(_, _, _))| (it.0 == device.handle && is_gone(it.1)).then_some(*handle);
        let handles: Vec<_> = lock(&REGISTRY).used.iter().filter_map(picked).collect();
        Self::release(device, &handles);
    }

    pub unsafe fn release(device: &Device, handles: &[Dispatchable]) {
        for handle in handles {
            let Some((_, _, slot)) = lock(&REGISTRY).used.remove(handle) else { continue };
            slot.handle.store(0, Release);
            (*slot.commands.get()).take().iter_mut().for_each(|commands| commands.proving.clear(device));
            lock(&REGISTRY).free.push(slot);
            device.write(&record!("vkFreeCommandBuffers", handle));
        }
    }

    pub unsafe fn begin(&mut self, info: &CommandBufferBeginInfo) {
        self.proving.clear(&self.device);
        self.draws.finish("draws", &mut self.json);
        self.json.0.clear();
        // The buffers keep their room from one recording to the next.
        let (json, draws) = (std::mem::take(&mut self.json), std::mem::take(&mut self.draws));
        let is_in_render_pass = info.flags & RENDER_PASS_CONTINUE != 0;
        *self = Self { json, draws, is_in_render_pass, ..Self::new(self.device.clone(), self.handle) };
    }

    pub unsafe fn end(&mut self) {
        self.draws.finish("draws", &mut self.json);
        let commands = With(|json: &mut Json| json.list(|json| json.0.extend_from_slice(&self.json.0)));
        self.device.write(&record!("commands", handle = self.handle, commands));
    }

    pub unsafe fn write(&mut self, record: &dyn Value) {
        self.draws.finish("draws", &mut self.json);
        self.labels_in_run = 0;
        record.write(&mut self.json);
    }

    #[inline(always)]
    pub fn draw(&mut self) {
        self.draws.is_observed |= self.observers > 0;
        self.draws.add(&mut self.graphics);
    }

    pub unsafe fn dispatch(&mut self) {
        self.draws.finish("draws", &mut self.json);
        self.draws.add(&mut self.compute);
        self.draws.finish("dispatch", &mut self.json);
    }

    /// Records a command whose reads and writes of images cannot be followed.
    pub unsafe fn unseen(&mut self, name: &str) {
        self.write(&record!("unseen", name));
    }

    /// Labels do not end a run of draws.
    pub unsafe fn begin_label(&mut self, p_label_name: Text) {
        self.labels_in_run += u32::from(self.is_in_render_pass);
        if self.open_skipped_labels > 0 || self.labels_in_run > MOST_LABELS_IN_A_RUN {
            self.open_skipped_labels += 1;
        } else {
            record!("vkCmdBeginDebugUtilsLabel", p_label_name).write(&mut self.json);
        }
    }

    pub unsafe fn end_label(&mut self) {
        match self.open_skipped_labels.checked_sub(1) {
            Some(fewer) => self.open_skipped_labels = fewer,
            None => record!("vkCmdEndDebugUtilsLabel").write(&mut self.json),
        }
    }

    #[inline(always)]
    pub fn bound(&mut self, bind_point: u32) -> Option<&mut Bound> {
        match bind_point {
            0 => Some(&mut self.graphics),
            1 => Some(&mut self.compute),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn bind_sets(&mut self, bind_point: u32, layout: Handle, first: u32, sets: &[Handle]) {
        if self.layout.0 != layout {
            self.look_up_layout(layout);
        }
        let image_sets = self.layout.1;
        if let Some(bound) = self.bound(bind_point) {
            bound.bind_sets(first, sets, image_sets);
        }
    }

    #[cold]
    fn look_up_layout(&mut self, layout: Handle) {
        self.layout = (layout, lock(&self.device.layouts).image_sets.get(&layout).copied().unwrap_or(!0));
    }

    pub unsafe fn push(&mut self, bind_point: u32, set: u32, writes: &[WriteDescriptorSet]) {
        self.bound(bind_point).into_iter().for_each(|bound| bound.push(set, ImageWrite::of_writes(writes)));
    }

    pub unsafe fn push_with_template(&mut self, template: Handle, set: u32, data: Pointer) {
        if let Some(template) = self.device.template(template) {
            self.bound(template.bind_point).into_iter().for_each(|bound| bound.push(set, template.writes(0, data)));
        }
    }

    /// Outside a render pass, a barrier matters only if it discards an image or hands it to another queue family.
    /// `images` has the old layout and both families of each image's barrier.
    pub unsafe fn barrier(&mut self, record: &dyn Value, mut images: impl Iterator<Item = [u32; 3]>) {
        if self.is_in_render_pass || images.any(|[layout, from, to]| layout == LAYOUT_UNDEFINED || from != to) {
            self.write(record);
        }
    }

    pub unsafe fn barrier2(&mut self, info: &DependencyInfo) {
        let images = array(info.p_image_memory_barriers, info.image_memory_barrier_count).iter();
        let images = images.map(|it| [it.old_layout, it.src_queue_family_index, it.dst_queue_family_index]);
        self.barrier(&record!("vkCmdPipelineBarrier"; *info), images);
    }

    pub unsafe fn barrier1(&mut self, masks: [u32; 3], memory: &[MemoryBarrier], images: &[ImageMemoryBarrier]) {
        let [src_stage_mask, dst_stage_mask, dependency_flags] = masks;
        let (p_memory_barriers, p_image_memory_barriers) = (memory, images);
        self.barrier(
            &record!(
                "vkCmdPipelineBarrier",
                src_stage_mask,
                dst_stage_mask,
                dependency_flags,
                p_memory_barriers,
                p_image_memory_barriers
            ),
            images.iter().map(|it| [it.old_layout, it.src_queue_family_index, it.dst_queue_family_index]),
        );
    }
}

/// The bind points that a mask of shader stages names.
pub fn bind_points(stages: u32) -> impl Iterator<Item = u32> {
    [(0, GRAPHICS_STAGES), (1, STAGE_COMPUTE)].into_iter().filter(move |it| stages & it.1 != 0).map(|it| it.0)
}
