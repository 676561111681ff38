// The plain Vulkan of an engine: a device, one image to draw into, and a way to read that back.
#ifndef HOST_H
#define HOST_H

#include <stdint.h>
#include <vulkan/vulkan.h>

#define HOST_FORMAT VK_FORMAT_R8G8B8A8_SRGB

typedef struct Host {
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    uint32_t queue_family;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkExtent3D size;
    VkImage image;
    VkDeviceMemory image_memory;
    VkBuffer buffer;
    VkDeviceMemory buffer_memory;
    // RGBA, once host_finish_frame has returned.
    const uint8_t *pixels;
} Host;

// Each of these ends the program if Vulkan fails.
Host host_open(uint32_t api_version, const VkPhysicalDeviceFeatures *features, uint32_t width, uint32_t height);
VkDeviceMemory host_allocate(const Host *host, VkMemoryRequirements requirements, VkMemoryPropertyFlags properties);
void host_begin_frame(const Host *host);
// Copies the image, which must be ready as a transfer source, then submits and waits.
void host_finish_frame(const Host *host);
void host_close(const Host *host);

#endif
