// The plain Vulkan of an engine: a device, buffers, and a frame loop with two frames in flight. Its frames are copied
// to memory where an engine with a window would present them.
#pragma once

// Declares VK_KHR_portability_subset.
#define VK_ENABLE_BETA_EXTENSIONS
#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <string_view>
#include <vector>
#include <vulkan/vulkan_raii.hpp>

constexpr uint32_t FRAMES_IN_FLIGHT = 2;
constexpr vk::Format TARGET_FORMAT = vk::Format::eR8G8B8A8Srgb;

inline bool lists(const std::vector<vk::ExtensionProperties> &extensions, std::string_view name) {
    return std::any_of(extensions.begin(), extensions.end(), [&](auto &it) { return name == it.extensionName.data(); });
}

struct Gpu {
    vk::raii::Context context;
    vk::raii::Instance instance{nullptr};
    vk::raii::PhysicalDevice physical{nullptr};
    uint32_t queue_family = 0;
    vk::raii::Device device{nullptr};

    Gpu(uint32_t api_version, const vk::PhysicalDeviceFeatures &features) {
        auto application = vk::ApplicationInfo().setApiVersion(api_version);
        vk::InstanceCreateInfo instance_info({}, &application);
        // The loader hides portability drivers, such as MoltenVK, from an instance that does not ask for them.
        const char *enumeration = VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME;
        if (lists(context.enumerateInstanceExtensionProperties(), enumeration)) {
            instance_info.setFlags(vk::InstanceCreateFlagBits::eEnumeratePortabilityKHR);
            instance_info.setPEnabledExtensionNames(enumeration);
        }
        instance = context.createInstance(instance_info);
        physical = instance.enumeratePhysicalDevices().at(0);
        auto families = physical.getQueueFamilyProperties();
        while (!(families.at(queue_family).queueFlags & vk::QueueFlagBits::eGraphics)) queue_family++;

        float priority = 1;
        vk::DeviceQueueCreateInfo queue({}, queue_family, 1, &priority);
        auto device_info = vk::DeviceCreateInfo({}, queue).setPEnabledFeatures(&features);
        // Enabling all of the portability subset that the device has covers TlDeviceNeeds.portability_features.
        const char *subset = VK_KHR_PORTABILITY_SUBSET_EXTENSION_NAME;
        vk::PhysicalDevicePortabilitySubsetFeaturesKHR portability;
        if (lists(physical.enumerateDeviceExtensionProperties(), subset)) {
            using Subset = decltype(portability);
            portability = physical.getFeatures2<vk::PhysicalDeviceFeatures2, Subset>().get<Subset>();
            device_info.setPNext(&portability).setPEnabledExtensionNames(subset);
        }
        device = physical.createDevice(device_info);
    }

    vk::raii::DeviceMemory allocate(vk::MemoryRequirements needs, vk::MemoryPropertyFlags properties) const {
        auto offered = physical.getMemoryProperties();
        for (uint32_t type = 0; type < offered.memoryTypeCount; type++) {
            bool has_properties = (offered.memoryTypes[type].propertyFlags & properties) == properties;
            if (has_properties && (needs.memoryTypeBits >> type & 1)) return device.allocateMemory({needs.size, type});
        }
        throw std::runtime_error("the device has no such memory");
    }
};

// A buffer that stays mapped.
struct Buffer {
    vk::raii::DeviceMemory memory{nullptr};
    vk::raii::Buffer buffer;
    void *mapped;

    Buffer(const Gpu &gpu, vk::BufferUsageFlags usage, size_t bytes)
        : buffer(gpu.device, vk::BufferCreateInfo({}, bytes, usage)) {
        using Memory = vk::MemoryPropertyFlagBits;
        memory = gpu.allocate(buffer.getMemoryRequirements(), Memory::eHostVisible | Memory::eHostCoherent);
        buffer.bindMemory(*memory, 0);
        mapped = memory.mapMemory(0, bytes);
    }

    template <typename T>
    Buffer(const Gpu &gpu, vk::BufferUsageFlags usage, const std::vector<T> &contents)
        : Buffer(gpu, usage, sizeof(T) * contents.size()) {
        std::memcpy(mapped, contents.data(), sizeof(T) * contents.size());
    }
};

// What belongs to one frame in flight.
struct FrameSlot {
    vk::raii::DeviceMemory image_memory{nullptr};
    vk::raii::Image image{nullptr};
    Buffer pixels;
    vk::raii::CommandPool pool;
    vk::raii::CommandBuffer commands;
    vk::raii::Fence finished;

    FrameSlot(const Gpu &gpu, vk::Extent3D size)
        : pixels(gpu, vk::BufferUsageFlagBits::eTransferDst, size_t{4} * size.width * size.height),
          pool(gpu.device, vk::CommandPoolCreateInfo({}, gpu.queue_family)),
          commands(std::move(gpu.device.allocateCommandBuffers({*pool, vk::CommandBufferLevel::ePrimary, 1}).at(0))),
          finished(gpu.device, vk::FenceCreateInfo(vk::FenceCreateFlagBits::eSignaled)) {
        auto usage = vk::ImageUsageFlagBits::eColorAttachment | vk::ImageUsageFlagBits::eTransferSrc;
        image = gpu.device.createImage(vk::ImageCreateInfo({}, vk::ImageType::e2D, TARGET_FORMAT, size, 1, 1).setUsage(usage));
        image_memory = gpu.allocate(image.getMemoryRequirements(), vk::MemoryPropertyFlagBits::eDeviceLocal);
        image.bindMemory(*image_memory, 0);
    }
};

struct FrameLoop {
    const Gpu &gpu;
    vk::Extent3D size;
    std::vector<FrameSlot> slots;

    FrameLoop(const Gpu &gpu, uint32_t width, uint32_t height) : gpu(gpu), size(width, height, 1) {
        while (slots.size() < FRAMES_IN_FLIGHT) slots.emplace_back(gpu, size);
    }

    // Waits only for the frame that last used this slot, which is all that tilelight asks.
    vk::CommandBuffer begin(uint32_t index) {
        FrameSlot &slot = slots[index];
        while (gpu.device.waitForFences(*slot.finished, VK_TRUE, UINT64_MAX) == vk::Result::eTimeout) {}
        slot.pool.reset();
        slot.commands.begin({vk::CommandBufferUsageFlagBits::eOneTimeSubmit});
        return *slot.commands;
    }

    // Copies the slot's image, which must be ready as a transfer source, and submits without waiting.
    void submit(uint32_t index) {
        FrameSlot &slot = slots[index];
        vk::BufferImageCopy whole(0, 0, 0, {vk::ImageAspectFlagBits::eColor, 0, 0, 1}, {}, size);
        slot.commands.copyImageToBuffer(*slot.image, vk::ImageLayout::eTransferSrcOptimal, *slot.pixels.buffer, whole);
        vk::MemoryBarrier readable(vk::AccessFlagBits::eTransferWrite, vk::AccessFlagBits::eHostRead);
        using Stage = vk::PipelineStageFlagBits;
        slot.commands.pipelineBarrier(Stage::eTransfer, Stage::eHost, {}, readable, {}, {});
        slot.commands.end();
        gpu.device.resetFences(*slot.finished);
        gpu.device.getQueue(gpu.queue_family, 0).submit(vk::SubmitInfo().setCommandBuffers(*slot.commands), *slot.finished);
    }
};
