//! The device, and short ways to make what the cases need. Every `unsafe fn` asks for Vulkan's valid usage.

use std::{ffi::CStr, sync::LazyLock};

use ash::{ext::debug_utils, khr::push_descriptor, vk};
use shaderc::{Compiler, ShaderKind};

pub const LAYOUT: vk::ImageLayout = vk::ImageLayout::GENERAL;
pub const COLOR: vk::Format = vk::Format::R8G8B8A8_UNORM;
pub const DEPTH: vk::Format = vk::Format::D32_SFLOAT;
pub const SAMPLED: vk::DescriptorType = vk::DescriptorType::COMBINED_IMAGE_SAMPLER;

/// The size of every image's second mip level.
pub const AREA: vk::Rect2D =
    vk::Rect2D { offset: vk::Offset2D { x: 0, y: 0 }, extent: vk::Extent2D { width: 16, height: 8 } };

const VERTEX: &str = "void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 0.2, 0.5, 1); }";

/// A compiler takes far longer to start than to compile one of these shaders.
static COMPILER: LazyLock<Compiler> = LazyLock::new(|| Compiler::new().unwrap());

/// Draws a frame each time that it is called.
pub type Frame<'a> = Box<dyn FnMut() + 'a>;

pub struct Gpu {
    pub raw: ash::Device,
    pub names: debug_utils::Device,
    pub push: push_descriptor::Device,
    pub queue: vk::Queue,
    pub sampler: vk::Sampler,
}

/// Two mip levels of four layers.
#[derive(Clone, Copy)]
pub struct Image {
    pub raw: vk::Image,
    pub format: vk::Format,
    pub usage: vk::ImageUsageFlags,
    pub memory: vk::DeviceMemory,
}

impl Image {
    pub fn range(&self) -> vk::ImageSubresourceRange {
        let aspect = if self.format == DEPTH { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(!0).layer_count(!0)
    }
}

impl Gpu {
    pub unsafe fn open(layers: &[&CStr], has_boundaries: bool) -> Self {
        let entry = Box::leak(Box::new(ash::Entry::load().unwrap()));
        let (application, extensions) =
            (vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3), [debug_utils::NAME.as_ptr()]);
        let info =
            vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&extensions);
        let layers = Vec::from_iter(layers.iter().map(|name| name.as_ptr()));
        let info = info.enabled_layer_names(&layers);
        // Programs often probe with one instance, and the loader then unloads the layers, before they make the next.
        entry.create_instance(&info, None).unwrap().destroy_instance(None);
        let instance = entry.create_instance(&info, None).unwrap();
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let mut first = vk::PhysicalDeviceVulkan11Features::default().multiview(true);
        let mut second = vk::PhysicalDeviceVulkan12Features::default().imageless_framebuffer(true);
        let mut third = vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true).synchronization2(true);
        let extensions = [push_descriptor::NAME, ash::ext::frame_boundary::NAME].map(CStr::as_ptr);
        let info =
            vk::DeviceCreateInfo::default().enabled_extension_names(&extensions[..1 + usize::from(has_boundaries)]);
        let info = info.queue_create_infos(&queues).push_next(&mut first).push_next(&mut second).push_next(&mut third);
        let raw = instance.create_device(instance.enumerate_physical_devices().unwrap()[0], &info, None).unwrap();
        Self {
            names: debug_utils::Device::new(&instance, &raw),
            push: push_descriptor::Device::new(&instance, &raw),
            queue: raw.get_device_queue(0, 0),
            sampler: raw.create_sampler(&Default::default(), None).unwrap(),
            raw,
        }
    }

    pub unsafe fn memory(&self, needs: vk::MemoryRequirements) -> vk::DeviceMemory {
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size);
        self.raw.allocate_memory(&info.memory_type_index(needs.memory_type_bits.trailing_zeros()), None).unwrap()
    }

    /// It is left in the general layout. With `alias`, it shares that image's memory.
    pub unsafe fn image(&self, name: &CStr, format: vk::Format, alias: Option<Image>) -> Image {
        let image = self.undefined_image(name, format, alias);
        self.submit(&[self.record(|commands| self.leave_undefined_layout(commands, image))]);
        image
    }

    pub unsafe fn undefined_image(&self, name: &CStr, format: vk::Format, alias: Option<Image>) -> Image {
        use vk::ImageUsageFlags as Usage;
        let color =
            Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::STORAGE | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let usage = if format == DEPTH { Usage::DEPTH_STENCIL_ATTACHMENT } else { color };
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
        let info = info.extent(vk::Extent3D { width: 32, height: 16, depth: 1 }).mip_levels(2).array_layers(4);
        let raw = self.raw.create_image(&info.samples(vk::SampleCountFlags::TYPE_1), None).unwrap();
        let memory = alias.map_or_else(|| self.memory(self.raw.get_image_memory_requirements(raw)), |it| it.memory);
        self.raw.bind_image_memory2(&[vk::BindImageMemoryInfo::default().image(raw).memory(memory)]).unwrap();
        let named = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(raw).object_name(name);
        self.names.set_debug_utils_object_name(&named).unwrap();
        Image { raw, format, usage, memory }
    }

    pub unsafe fn leave_undefined_layout(&self, commands: vk::CommandBuffer, image: Image) {
        let barrier = vk::ImageMemoryBarrier2::default().image(image.raw).subresource_range(image.range());
        let barrier = barrier.dst_stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS);
        let barriers = [barrier.dst_access_mask(vk::AccessFlags2::MEMORY_WRITE).new_layout(LAYOUT)];
        self.raw.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&barriers));
    }

    /// Of the second mip level.
    pub unsafe fn view(&self, image: Image, first_layer: u32, layers: u32) -> vk::ImageView {
        let range = image.range().base_mip_level(1).base_array_layer(first_layer).layer_count(layers);
        let kind = if layers > 1 { vk::ImageViewType::TYPE_2D_ARRAY } else { vk::ImageViewType::TYPE_2D };
        let info = vk::ImageViewCreateInfo::default().image(image.raw).view_type(kind).format(image.format);
        self.raw.create_image_view(&info.subresource_range(range), None).unwrap()
    }

    pub unsafe fn descriptor(&self, image: Image) -> vk::DescriptorImageInfo {
        vk::DescriptorImageInfo { sampler: self.sampler, image_view: self.view(image, 0, 1), image_layout: LAYOUT }
    }

    /// Each binding has one descriptor.
    pub unsafe fn set_layout(
        &self,
        types: &[vk::DescriptorType],
        flags: vk::DescriptorSetLayoutCreateFlags,
    ) -> vk::DescriptorSetLayout {
        let binding =
            vk::DescriptorSetLayoutBinding::default().descriptor_count(1).stage_flags(vk::ShaderStageFlags::ALL);
        let bindings: Vec<_> = (0..).zip(types).map(|(at, kind)| binding.binding(at).descriptor_type(*kind)).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().flags(flags).bindings(&bindings);
        self.raw.create_descriptor_set_layout(&info, None).unwrap()
    }

    pub unsafe fn layout(&self, sets: &[vk::DescriptorSetLayout]) -> vk::PipelineLayout {
        self.raw.create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(sets), None).unwrap()
    }

    pub unsafe fn sets(&self, layout: vk::DescriptorSetLayout, count: usize) -> Vec<vk::DescriptorSet> {
        let types = [SAMPLED, vk::DescriptorType::STORAGE_IMAGE, vk::DescriptorType::UNIFORM_BUFFER];
        let sizes = types.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: 2 * count as u32 });
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(count as u32).pool_sizes(&sizes);
        let (pool, layouts) = (self.raw.create_descriptor_pool(&info, None).unwrap(), vec![layout; count]);
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts);
        self.raw.allocate_descriptor_sets(&info).unwrap()
    }

    pub unsafe fn stage(
        &self,
        stage: vk::ShaderStageFlags,
        kind: ShaderKind,
        source: &str,
    ) -> vk::PipelineShaderStageCreateInfo<'static> {
        let source = format!("#version 450\n{source}");
        let code = COMPILER.compile_into_spirv(&source, kind, "calls", "main", None).unwrap();
        let module = self.raw.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code.as_binary()), None);
        vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module.unwrap()).name(c"main")
    }

    /// `info` has the layout, the render pass or formats, and the state of depth. There is one colour attachment.
    pub unsafe fn pipeline(&self, info: vk::GraphicsPipelineCreateInfo, fragment: &str) -> vk::Pipeline {
        let fragment = format!("layout(location = 0) out vec4 color;\n{fragment}");
        let stages = [
            self.stage(vk::ShaderStageFlags::VERTEX, ShaderKind::Vertex, VERTEX),
            self.stage(vk::ShaderStageFlags::FRAGMENT, ShaderKind::Fragment, &fragment),
        ];
        let (input, viewports, scissors) =
            (Default::default(), [vk::Viewport::default().width(16.0).height(8.0).max_depth(1.0)], [AREA]);
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let blends = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        let info =
            info.stages(&stages).vertex_input_state(&input).input_assembly_state(&assembly).viewport_state(&viewport);
        let info = info.rasterization_state(&rasterization).multisample_state(&samples).color_blend_state(&blend);
        self.raw.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0]
    }

    /// In a pool of its own, so that any thread may record it.
    pub unsafe fn command_buffer(&self, level: vk::CommandBufferLevel) -> vk::CommandBuffer {
        let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        let info =
            vk::CommandBufferAllocateInfo::default().command_pool(self.raw.create_command_pool(&info, None).unwrap());
        self.raw.allocate_command_buffers(&info.level(level).command_buffer_count(1)).unwrap()[0]
    }

    pub unsafe fn record(&self, record: impl FnOnce(vk::CommandBuffer)) -> vk::CommandBuffer {
        let commands = self.command_buffer(vk::CommandBufferLevel::PRIMARY);
        self.raw.begin_command_buffer(commands, &Default::default()).unwrap();
        self.barrier(commands);
        record(commands);
        self.raw.end_command_buffer(commands).unwrap();
        commands
    }

    pub unsafe fn barrier(&self, commands: vk::CommandBuffer) {
        let (stages, access) =
            (vk::PipelineStageFlags::ALL_COMMANDS, vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE);
        let all = vk::MemoryBarrier::default().src_access_mask(access).dst_access_mask(access);
        self.raw.cmd_pipeline_barrier(commands, stages, stages, Default::default(), &[all], &[], &[]);
    }

    /// It waits for them too.
    pub unsafe fn submit(&self, commands: &[vk::CommandBuffer]) {
        let infos: Vec<_> =
            commands.iter().map(|it| vk::CommandBufferSubmitInfo::default().command_buffer(*it)).collect();
        self.raw
            .queue_submit2(self.queue, &[vk::SubmitInfo2::default().command_buffer_infos(&infos)], vk::Fence::null())
            .unwrap();
        self.raw.queue_wait_idle(self.queue).unwrap();
    }
}

pub fn attachment(view: vk::ImageView, load: vk::AttachmentLoadOp) -> vk::RenderingAttachmentInfo<'static> {
    vk::RenderingAttachmentInfo::default().image_view(view).image_layout(LAYOUT).load_op(load)
}

/// While it lives RenderDoc captures, if the program was started by RenderDoc.
pub struct Capture(renderdoc::RenderDoc<renderdoc::V110>);

impl Capture {
    pub fn begin() -> Option<Self> {
        std::env::var_os("ENABLE_VULKAN_RENDERDOC_CAPTURE")?;
        let mut api = renderdoc::RenderDoc::<renderdoc::V110>::new().ok()?;
        api.start_frame_capture(std::ptr::null(), std::ptr::null());
        Some(Self(api))
    }
}

impl Drop for Capture {
    fn drop(&mut self) {
        self.0.end_frame_capture(std::ptr::null(), std::ptr::null());
    }
}
