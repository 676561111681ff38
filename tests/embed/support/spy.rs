//! A `vkGetInstanceProcAddr` that stands between tilelight and the loader. It keeps count of what is made, named,
//! labelled and waited for, and makes calls fail.

use std::{
    collections::{BTreeMap, HashMap},
    ffi::{CStr, c_char, c_void},
    mem::transmute,
    sync::{
        Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
};

use ash::vk::{self, Handle};

use super::Host;

/// What has been seen on one device.
#[derive(Default)]
pub struct Seen {
    /// The objects that are alive, and whether each has a name.
    pub live: HashMap<(vk::ObjectType, u64), bool>,
    /// The size of each `VkDeviceMemory` that is alive.
    pub memory: HashMap<u64, u64>,
    /// How often each function that is watched was called.
    pub calls: BTreeMap<&'static str, usize>,
    /// Objects that were destroyed but not made through this loader.
    pub foreign: Vec<vk::ObjectType>,
    /// The cache of each pipeline.
    pub caches: Vec<vk::PipelineCache>,
    pub labels: Vec<String>,
    pub open_labels: usize,
    pub unlabelled_draws: usize,
    /// Calls that search the loader's lists, made while another thread was changing those.
    pub raced: Vec<&'static str>,
    /// How many calls there were that can fail.
    pub fallible: usize,
    pub fault: Option<Fault>,
    /// The first call that was made to fail.
    pub struck: Option<&'static str>,
    /// While set, fences seem never to signal.
    pub hung: bool,
    /// The mock driver has a lazily allocated type, but lets no image use it unless this is set.
    pub offers_every_memory_type: bool,
    /// Render passes are made without their dependency between these two subpasses.
    pub withheld_dependency: Option<[u32; 2]>,
}

/// Fails the fallible call of this number. A lost device fails every later one too.
#[derive(Clone, Copy)]
pub struct Fault(pub usize, pub vk::Result);

impl Seen {
    fn count(&mut self, function: &'static str) {
        *self.calls.entry(function).or_default() += 1;
    }

    fn attempt(&mut self, function: &'static str) -> Result<(), vk::Result> {
        let number = self.fallible;
        self.fallible += 1;
        self.count(function);
        match self.fault {
            // Vulkan does not let these report a loss.
            Some(Fault(_, vk::Result::ERROR_DEVICE_LOST))
                if ["vkAllocateMemory", "vkMapMemory"].contains(&function) =>
            {
                Ok(())
            }
            Some(Fault(at, code)) if number == at || number > at && code == vk::Result::ERROR_DEVICE_LOST => {
                self.struck.get_or_insert(function);
                Err(code)
            }
            _ => Ok(()),
        }
    }

    fn made<T: Handle>(&mut self, object: T) {
        self.live.insert((T::TYPE, object.as_raw()), false);
    }

    fn destroyed<T: Handle>(&mut self, object: T) {
        let raw = object.as_raw();
        if raw != 0 && self.live.remove(&(T::TYPE, raw)).is_none() {
            self.foreign.push(T::TYPE);
        }
    }

    /// How many objects of each type are alive.
    pub fn census(&self) -> BTreeMap<String, usize> {
        let mut census = BTreeMap::new();
        self.live.keys().for_each(|(kind, _)| *census.entry(format!("{kind:?}")).or_default() += 1);
        census
    }
}

#[derive(Clone, Default)]
pub struct Spy(Arc<Mutex<Seen>>);

static WATCHED: Mutex<BTreeMap<usize, Spy>> = Mutex::new(BTreeMap::new());

/// A device shares its first word, the loader's table, with its queues and command buffers.
fn key(dispatchable: impl Handle) -> usize {
    // SAFETY: the loader's interface promises that word.
    unsafe { *(dispatchable.as_raw() as *const usize) }
}

impl Spy {
    /// Starts a new count for a device.
    pub fn on(device: vk::Device) -> Self {
        let spy = Self::default();
        WATCHED.lock().unwrap().insert(key(device), spy.clone());
        spy
    }

    /// Has the host lend this loader to its guests. Its own calls are not seen.
    pub fn attach(host: &mut Host) -> Self {
        host.lent.get_instance_proc_addr = get_instance_proc_addr;
        Self::on(host.lent.device)
    }

    pub fn seen(&self) -> MutexGuard<'_, Seen> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn note<T>(dispatchable: impl Handle, change: impl FnOnce(&mut Seen) -> T) -> T {
    let spy = WATCHED.lock().unwrap().entry(key(dispatchable)).or_default().clone();
    change(&mut spy.seen())
}

static LOADER: LazyLock<ash::Entry> = LazyLock::new(|| {
    // SAFETY: it is the system's loader, and is never unloaded.
    unsafe { ash::Entry::load() }.unwrap()
});

/// The loader's own entry points, which serve every device, by name.
static REAL: OnceLock<HashMap<&'static str, unsafe extern "system" fn()>> = OnceLock::new();

/// Defines stand-ins. In each body `$real` calls the function that it stands in for.
macro_rules! stand_ins {
    ($table:ident, $real:ident: $($name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)? $body:block)*) => {
        fn $table() -> Vec<(&'static str, unsafe extern "system" fn())> {
            vec![$({
                type Function = unsafe extern "system" fn($($kind),*) $(-> $result)?;
                unsafe extern "system" fn stand_in($($argument: $kind),*) $(-> $result)? {
                    // SAFETY: the real function has this signature, and Vulkan's rules hold for the arguments.
                    unsafe {
                        let function = transmute::<unsafe extern "system" fn(), Function>(REAL.get().unwrap()[stringify!($name)]);
                        let $real = || function($($argument),*);
                        $body
                    }
                }
                // SAFETY: callers cast it back.
                (stringify!($name), unsafe { transmute::<Function, unsafe extern "system" fn()>(stand_in) })
            }),*]
        }
    };
}

type Any = *const c_void;

/// Makes a call that can fail, unless this is the one that is to.
fn attempt(on: impl Handle, function: &'static str, real: impl FnOnce() -> vk::Result) -> Result<(), vk::Result> {
    note(on, |seen| seen.attempt(function)).and_then(|()| real().result())
}

fn code(result: Result<(), vk::Result>) -> vk::Result {
    result.err().unwrap_or(vk::Result::SUCCESS)
}

macro_rules! objects {
    (made: $($create:ident $made:ident)*; destroyed: $($destroy:ident $destroyed:ident)*) => {
        stand_ins! { lifetimes, real:
            $($create(device: vk::Device, info: Any, callbacks: Any, object: *mut vk::$made) -> vk::Result {
                code(attempt(device, stringify!($create), real).map(|()| note(device, |seen| seen.made(*object))))
            })*
            $($destroy(device: vk::Device, object: vk::$destroyed, callbacks: Any) {
                note(device, |seen| seen.destroyed(object));
                real();
            })*
        }
    };
}

objects! {
    made: vkCreateBuffer Buffer vkCreateBufferView BufferView vkCreateImage Image vkCreateImageView ImageView
        vkCreateSampler Sampler vkCreateShaderModule ShaderModule vkCreatePipelineLayout PipelineLayout
        vkCreateDescriptorSetLayout DescriptorSetLayout vkCreateDescriptorPool DescriptorPool
        vkCreateRenderPass2KHR RenderPass vkCreateFramebuffer Framebuffer
        vkCreateQueryPool QueryPool vkCreateCommandPool CommandPool vkCreateFence Fence vkCreateEvent Event;
    destroyed: vkDestroyBuffer Buffer vkDestroyBufferView BufferView vkDestroyImage Image vkDestroyImageView ImageView
        vkDestroySampler Sampler vkDestroyShaderModule ShaderModule vkDestroyPipelineLayout PipelineLayout
        vkDestroyDescriptorSetLayout DescriptorSetLayout vkDestroyDescriptorPool DescriptorPool
        vkDestroyRenderPass RenderPass vkDestroyFramebuffer Framebuffer vkDestroyQueryPool QueryPool
        vkDestroyCommandPool CommandPool vkDestroyFence Fence vkDestroyEvent Event vkDestroyPipeline Pipeline
}

/// The calls by which a guest would submit or wait. A wait for query results is counted under the last name.
pub const STALLS: [&str; 6] =
    ["vkGetDeviceQueue", "vkQueueSubmit", "vkQueueWaitIdle", "vkDeviceWaitIdle", "vkWaitForFences", "a query's wait"];

fn draw(commands: vk::CommandBuffer) {
    note(commands, |seen| {
        seen.count("a draw");
        // One is the render pass's, and one the pass's.
        seen.unlabelled_draws += usize::from(seen.open_labels < 2);
    });
}

/// How many calls are now changing the loader's lists of instances and devices.
static CHANGING_LISTS: AtomicUsize = AtomicUsize::new(0);

fn change_lists<T>(real: impl FnOnce() -> T) -> T {
    CHANGING_LISTS.fetch_add(1, SeqCst);
    // Leaves other threads time to run into it.
    std::thread::sleep(std::time::Duration::from_millis(2));
    let result = real();
    CHANGING_LISTS.fetch_sub(1, SeqCst);
    result
}

fn search_lists(on: impl Handle, function: &'static str) {
    note(on, |seen| {
        if CHANGING_LISTS.load(SeqCst) > 0 && !seen.raced.contains(&function) {
            seen.raced.push(function);
        }
    });
}

stand_ins! { others, real:
    vkCreateDevice(physical: Any, info: Any, callbacks: Any, device: Any) -> vk::Result {
        change_lists(real)
    }
    vkDestroyDevice(device: Any, callbacks: Any) {
        change_lists(real);
    }
    vkDestroyInstance(instance: Any, callbacks: Any) {
        change_lists(real);
    }
    vkGetImageMemoryRequirements(device: vk::Device, image: u64, needs: *mut vk::MemoryRequirements) {
        real();
        if note(device, |seen| seen.offers_every_memory_type) {
            (*needs).memory_type_bits = u32::MAX;
        }
    }
    vkCreateRenderPass(device: vk::Device, info: *const vk::RenderPassCreateInfo, callbacks: *const vk::AllocationCallbacks, pass: *mut vk::RenderPass) -> vk::Result {
        let create = || {
            let Some(withheld) = note(device, |seen| seen.withheld_dependency) else { return real() };
            let mut kept = std::slice::from_raw_parts((*info).p_dependencies, (*info).dependency_count as usize).to_vec();
            kept.retain(|it| [it.src_subpass, it.dst_subpass] != withheld);
            let function = transmute::<unsafe extern "system" fn(), vk::PFN_vkCreateRenderPass>(REAL.get().unwrap()["vkCreateRenderPass"]);
            function(device, &(*info).dependencies(&kept), callbacks, pass)
        };
        code(attempt(device, "vkCreateRenderPass", create).map(|()| note(device, |seen| seen.made(*pass))))
    }
    vkAllocateMemory(device: vk::Device, info: *const vk::MemoryAllocateInfo, callbacks: Any, memory: *mut vk::DeviceMemory) -> vk::Result {
        let keep = |seen: &mut Seen| _ = seen.memory.insert((*memory).as_raw(), (*info).allocation_size);
        code(attempt(device, "vkAllocateMemory", real).map(|()| note(device, keep)))
    }
    vkFreeMemory(device: vk::Device, memory: vk::DeviceMemory, callbacks: Any) {
        note(device, |seen| seen.foreign.extend(seen.memory.remove(&memory.as_raw()).is_none().then_some(vk::DeviceMemory::TYPE)));
        real();
    }
    vkMapMemory(device: vk::Device, memory: u64, offset: u64, size: u64, flags: u32, address: Any) -> vk::Result {
        code(attempt(device, "vkMapMemory", real))
    }
    vkBindBufferMemory(device: vk::Device, buffer: u64, memory: u64, offset: u64) -> vk::Result {
        code(attempt(device, "vkBindBufferMemory", real))
    }
    vkBindImageMemory(device: vk::Device, image: u64, memory: u64, offset: u64) -> vk::Result {
        code(attempt(device, "vkBindImageMemory", real))
    }
    vkAllocateDescriptorSets(device: vk::Device, info: Any, sets: Any) -> vk::Result {
        code(attempt(device, "vkAllocateDescriptorSets", real))
    }
    vkAllocateCommandBuffers(device: vk::Device, info: Any, buffers: Any) -> vk::Result {
        code(attempt(device, "vkAllocateCommandBuffers", real))
    }
    vkCreateGraphicsPipelines(device: vk::Device, cache: vk::PipelineCache, count: u32, infos: Any, callbacks: Any, pipelines: *mut vk::Pipeline) -> vk::Result {
        pipelines.write_bytes(0, count as usize);
        let keep = |seen: &mut Seen| {
            (0..count as usize).for_each(|at| seen.made(*pipelines.add(at)));
            seen.caches.push(cache);
            seen.caches.dedup();
        };
        code(attempt(device, "vkCreateGraphicsPipelines", real).map(|()| note(device, keep)))
    }
    vkGetQueryPoolResults(device: vk::Device, pool: u64, first: u32, count: u32, size: usize, data: Any, stride: u64, flags: vk::QueryResultFlags) -> vk::Result {
        if flags.contains(vk::QueryResultFlags::WAIT) {
            note(device, |seen| seen.count(STALLS[5]));
        }
        code(attempt(device, "vkGetQueryPoolResults", real))
    }
    vkGetDeviceQueue(device: vk::Device, family: u32, index: u32, queue: Any) {
        note(device, |seen| seen.count("vkGetDeviceQueue"));
        real();
    }
    vkQueueSubmit(queue: vk::Queue, count: u32, submissions: Any, fence: u64) -> vk::Result {
        code(attempt(queue, "vkQueueSubmit", real))
    }
    vkQueueWaitIdle(queue: vk::Queue) -> vk::Result {
        note(queue, |seen| seen.count("vkQueueWaitIdle"));
        while note(queue, |seen| seen.hung) {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        real()
    }
    vkDeviceWaitIdle(device: vk::Device) -> vk::Result {
        note(device, |seen| seen.count("vkDeviceWaitIdle"));
        real()
    }
    vkWaitForFences(device: vk::Device, count: u32, fences: Any, all: vk::Bool32, timeout: u64) -> vk::Result {
        match note(device, |seen| seen.hung) {
            true if timeout == u64::MAX => panic!("this wait would never end"),
            true => vk::Result::TIMEOUT,
            false => code(attempt(device, "vkWaitForFences", real)),
        }
    }
    vkSetDebugUtilsObjectNameEXT(device: vk::Device, info: *const vk::DebugUtilsObjectNameInfoEXT) -> vk::Result {
        search_lists(device, "vkSetDebugUtilsObjectNameEXT");
        let (object, name) = (((*info).object_type, (*info).object_handle), (*info).object_name_as_c_str());
        note(device, |seen| {
            seen.count("vkSetDebugUtilsObjectNameEXT");
            seen.live.entry(object).and_modify(|named| *named = name.is_some_and(|name| !name.is_empty()));
        });
        real()
    }
    vkCmdBeginDebugUtilsLabelEXT(commands: vk::CommandBuffer, label: *const vk::DebugUtilsLabelEXT) {
        search_lists(commands, "vkCmdBeginDebugUtilsLabelEXT");
        let name = CStr::from_ptr((*label).p_label_name).to_string_lossy().into_owned();
        note(commands, |seen| {
            seen.open_labels += 1;
            seen.labels.extend((!seen.labels.contains(&name)).then_some(name));
        });
        real();
    }
    vkCmdEndDebugUtilsLabelEXT(commands: vk::CommandBuffer) {
        search_lists(commands, "vkCmdEndDebugUtilsLabelEXT");
        note(commands, |seen| seen.open_labels -= 1);
        real();
    }
    vkCmdDraw(commands: vk::CommandBuffer, vertices: u32, instances: u32, first: u32, first_instance: u32) {
        draw(commands);
        real();
    }
    vkCmdDrawIndexed(commands: vk::CommandBuffer, indices: u32, instances: u32, first: u32, base: i32, first_instance: u32) {
        draw(commands);
        real();
    }
    vkCmdPipelineBarrier(commands: vk::CommandBuffer, from: u32, to: u32, flags: u32, memories: u32, memory: Any, buffers: u32, buffer: Any, images: u32, image: Any) {
        note(commands, |seen| seen.count("vkCmdPipelineBarrier"));
        real();
    }
    vkCmdResetQueryPool(commands: vk::CommandBuffer, pool: u64, first: u32, count: u32) {
        note(commands, |seen| seen.count("vkCmdResetQueryPool"));
        real();
    }
    vkCmdBeginRenderPass(commands: vk::CommandBuffer, info: Any, contents: i32) {
        note(commands, |seen| seen.count("vkCmdBeginRenderPass"));
        real();
    }
    vkCmdCopyBuffer(commands: vk::CommandBuffer, from: u64, to: u64, count: u32, regions: *const vk::BufferCopy) {
        let bytes: u64 = std::slice::from_raw_parts(regions, count as usize).iter().map(|region| region.size).sum();
        note(commands, |seen| *seen.calls.entry(COPIED_BYTES).or_default() += bytes as usize);
        real();
    }
    vkCmdCopyBufferToImage(commands: vk::CommandBuffer, from: u64, to: u64, layout: i32, count: u32, regions: *const vk::BufferImageCopy) {
        let texels = |region: &vk::BufferImageCopy| region.image_extent.width * region.image_extent.height;
        let texels: u32 = std::slice::from_raw_parts(regions, count as usize).iter().map(texels).sum();
        note(commands, |seen| *seen.calls.entry(COPIED_BYTES).or_default() += 4 * texels as usize);
        real();
    }
    vkGetDeviceProcAddr(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
        search_lists(device, "vkGetDeviceProcAddr");
        real().map(|function| stand_in_for(name).unwrap_or(function))
    }
}

/// Under this name `Seen::calls` sums the bytes of copies, with four to a texel.
pub const COPIED_BYTES: &str = "vkCmdCopy* bytes";

static STAND_INS: LazyLock<HashMap<&str, unsafe extern "system" fn()>> =
    LazyLock::new(|| lifetimes().into_iter().chain(others()).collect());

unsafe fn stand_in_for(name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the name is one that was given to a loader function.
    STAND_INS.get(unsafe { CStr::from_ptr(name) }.to_str().ok()?).copied()
}

pub unsafe extern "system" fn get_instance_proc_addr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    // SAFETY: the instance is the caller's, and each name ends with NUL.
    unsafe {
        let function = LOADER.get_instance_proc_addr(instance, name)?;
        let Some(stand_in) = stand_in_for(name) else { return Some(function) };
        let real = |name: &&'static str| {
            Some((*name, LOADER.get_instance_proc_addr(instance, format!("{name}\0").as_ptr().cast())?))
        };
        REAL.get_or_init(|| STAND_INS.keys().filter_map(real).collect());
        Some(stand_in)
    }
}
