// Declares VK_KHR_portability_subset.
#define VK_ENABLE_BETA_EXTENSIONS
#include "host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VK(call) require((call) >= VK_SUCCESS, #call)

static void require(int condition, const char *what) {
    if (condition) return;
    fprintf(stderr, "failed: %s\n", what);
    exit(1);
}

// Whether the device has an extension, or, with no device, whether instances have it.
static int has_extension(VkPhysicalDevice device, const char *name) {
    VkExtensionProperties offered[512];
    uint32_t count = sizeof offered / sizeof *offered;
    VK(device ? vkEnumerateDeviceExtensionProperties(device, NULL, &count, offered)
              : vkEnumerateInstanceExtensionProperties(NULL, &count, offered));
    for (uint32_t index = 0; index < count; index++) {
        if (strcmp(offered[index].extensionName, name) == 0) return 1;
    }
    return 0;
}

static void open_device(Host *host, uint32_t api_version, const VkPhysicalDeviceFeatures *features) {
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = api_version};
    VkInstanceCreateInfo instance = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    // The loader hides portability drivers, such as MoltenVK, from an instance that does not ask for them.
    const char *enumeration = VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME;
    if (has_extension(VK_NULL_HANDLE, enumeration)) {
        instance.flags = VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;
        instance.enabledExtensionCount = 1;
        instance.ppEnabledExtensionNames = &enumeration;
    }
    VK(vkCreateInstance(&instance, NULL, &host->instance));
    uint32_t count = 1;
    VK(vkEnumeratePhysicalDevices(host->instance, &count, &host->physical_device));
    require(count == 1, "finding a device");

    VkQueueFamilyProperties families[16];
    count = 16;
    vkGetPhysicalDeviceQueueFamilyProperties(host->physical_device, &count, families);
    while (!(families[host->queue_family].queueFlags & VK_QUEUE_GRAPHICS_BIT)) {
        require(++host->queue_family < count, "finding a graphics queue");
    }
    VkDeviceQueueCreateInfo queue = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
        .queueFamilyIndex = host->queue_family,
        .queueCount = 1,
        .pQueuePriorities = &(float){1},
    };
    VkDeviceCreateInfo device = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue,
        .pEnabledFeatures = features,
    };
    // Enabling all of the portability subset that the device has covers TlDeviceNeeds.portability_features.
    const char *subset = VK_KHR_PORTABILITY_SUBSET_EXTENSION_NAME;
    VkPhysicalDevicePortabilitySubsetFeaturesKHR portability = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PORTABILITY_SUBSET_FEATURES_KHR,
    };
    if (has_extension(host->physical_device, subset)) {
        VkPhysicalDeviceFeatures2 offered = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &portability};
        vkGetPhysicalDeviceFeatures2(host->physical_device, &offered);
        device.pNext = &portability;
        device.enabledExtensionCount = 1;
        device.ppEnabledExtensionNames = &subset;
    }
    VK(vkCreateDevice(host->physical_device, &device, NULL, &host->device));

    VkCommandPoolCreateInfo pool = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
        .queueFamilyIndex = host->queue_family,
    };
    VK(vkCreateCommandPool(host->device, &pool, NULL, &host->pool));
    VkCommandBufferAllocateInfo commands = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = host->pool,
        .commandBufferCount = 1,
    };
    VK(vkAllocateCommandBuffers(host->device, &commands, &host->commands));
}

VkDeviceMemory host_allocate(const Host *host, VkMemoryRequirements requirements, VkMemoryPropertyFlags properties) {
    VkPhysicalDeviceMemoryProperties offered;
    vkGetPhysicalDeviceMemoryProperties(host->physical_device, &offered);
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = requirements.size};
    while (!(requirements.memoryTypeBits >> info.memoryTypeIndex & 1) ||
           (offered.memoryTypes[info.memoryTypeIndex].propertyFlags & properties) != properties) {
        require(++info.memoryTypeIndex < offered.memoryTypeCount, "finding a memory type");
    }
    VkDeviceMemory memory;
    VK(vkAllocateMemory(host->device, &info, NULL, &memory));
    return memory;
}

static void make_target(Host *host) {
    VkImageCreateInfo image = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = HOST_FORMAT,
        .extent = host->size,
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT,
    };
    VkMemoryRequirements needs;
    VK(vkCreateImage(host->device, &image, NULL, &host->image));
    vkGetImageMemoryRequirements(host->device, host->image, &needs);
    host->image_memory = host_allocate(host, needs, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    VK(vkBindImageMemory(host->device, host->image, host->image_memory, 0));

    VkBufferCreateInfo buffer = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = (VkDeviceSize)4 * host->size.width * host->size.height,
        .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT,
    };
    VK(vkCreateBuffer(host->device, &buffer, NULL, &host->buffer));
    vkGetBufferMemoryRequirements(host->device, host->buffer, &needs);
    host->buffer_memory =
        host_allocate(host, needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    VK(vkBindBufferMemory(host->device, host->buffer, host->buffer_memory, 0));
    void *mapped;
    VK(vkMapMemory(host->device, host->buffer_memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    host->pixels = mapped;
}

Host host_open(uint32_t api_version, const VkPhysicalDeviceFeatures *features, uint32_t width, uint32_t height) {
    Host host = {.size = {width, height, 1}};
    open_device(&host, api_version, features);
    make_target(&host);
    return host;
}

void host_begin_frame(const Host *host) {
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VK(vkResetCommandPool(host->device, host->pool, 0));
    VK(vkBeginCommandBuffer(host->commands, &begin));
}

void host_finish_frame(const Host *host) {
    VkBufferImageCopy whole = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = host->size};
    vkCmdCopyImageToBuffer(host->commands, host->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, host->buffer, 1, &whole);
    VkMemoryBarrier readable = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_HOST_READ_BIT,
    };
    vkCmdPipelineBarrier(
        host->commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &readable, 0, NULL, 0, NULL);
    VK(vkEndCommandBuffer(host->commands));

    VkQueue queue;
    vkGetDeviceQueue(host->device, host->queue_family, 0, &queue);
    VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .commandBufferCount = 1,
        .pCommandBuffers = &host->commands,
    };
    VK(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE));
    VK(vkQueueWaitIdle(queue));
}

void host_close(const Host *host) {
    vkDestroyBuffer(host->device, host->buffer, NULL);
    vkFreeMemory(host->device, host->buffer_memory, NULL);
    vkDestroyImage(host->device, host->image, NULL);
    vkFreeMemory(host->device, host->image_memory, NULL);
    vkDestroyCommandPool(host->device, host->pool, NULL);
    vkDestroyDevice(host->device, NULL);
    vkDestroyInstance(host->instance, NULL);
}
