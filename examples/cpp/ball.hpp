// The engine's own object: its buffers, its material, and a pipeline for each hook that it is drawn in.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "engine.hpp"
// This comes after engine.hpp, which sets up Vulkan's headers.
#include <tilelight.h>

// The uniforms of stripes.frag.
struct Look {
    float colors[2][4];
    float stripe_height;
};

class Ball {
public:
    explicit Ball(const Gpu &gpu)
        : gpu(gpu),
          vertices(gpu, vk::BufferUsageFlagBits::eVertexBuffer, sphere_vertices()),
          indices(gpu, vk::BufferUsageFlagBits::eIndexBuffer, sphere_indices()),
          looks(gpu, vk::BufferUsageFlagBits::eUniformBuffer, LOOK_STRIDE * FRAMES_IN_FLIGHT) {
        auto type = vk::DescriptorType::eUniformBufferDynamic;
        vk::DescriptorSetLayoutBinding binding(0, type, 1, vk::ShaderStageFlagBits::eFragment);
        set_layout = gpu.device.createDescriptorSetLayout({{}, binding});
        vk::DescriptorPoolSize room(type, 1);
        pool = gpu.device.createDescriptorPool({vk::DescriptorPoolCreateFlagBits::eFreeDescriptorSet, 1, room});
        set = std::move(gpu.device.allocateDescriptorSets({*pool, *set_layout}).at(0));
        vk::DescriptorBufferInfo range(*looks.buffer, 0, sizeof(Look));
        gpu.device.updateDescriptorSets(vk::WriteDescriptorSet(*set, 0, 0, 1, type, nullptr, &range), {});
    }

    // Call this once the slot's last frame has finished. `stand_in` is the instance that places the ball.
    void start_frame(uint32_t frame_slot, const Look &look, TlHandle stand_in) {
        slot = frame_slot;
        instance = tl_handle_index(stand_in);
        std::memcpy(static_cast<char *>(looks.mapped) + slot * LOOK_STRIDE, &look, sizeof look);
        retired[slot].clear();
    }

    // The shadow hook is called once for each map. An engine with many objects would cull them here, by the context's
    // view_from_world and clip_from_view.
    void draw(const TlHookContext &context) {
        Program &program = programs[context.hook];
        if (!*program.pipeline || program.generation != context.generation) {
            retired[slot].push_back(std::exchange(program, build(context)));
            pipelines_built++;
        }
        vk::CommandBuffer commands(context.command_buffer);
        commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *program.pipeline);
        commands.bindDescriptorSets(vk::PipelineBindPoint::eGraphics, *program.layout, 2, *set, slot * LOOK_STRIDE);
        commands.bindVertexBuffers(0, *vertices.buffer, vk::DeviceSize{0});
        commands.bindIndexBuffer(*indices.buffer, 0, vk::IndexType::eUint32);
        commands.drawIndexed(6 * BANDS * SEGMENTS, 1, 0, 0, instance);
    }

    int pipelines_built = 0;

private:
    static constexpr uint32_t BANDS = 32, SEGMENTS = 64;
    // No device aligns uniform buffers more coarsely.
    static constexpr uint32_t LOOK_STRIDE = 256;

    struct Program {
        uint64_t generation = 0;
        vk::raii::PipelineLayout layout{nullptr};
        vk::raii::Pipeline pipeline{nullptr};
    };

    static std::vector<float> sphere_vertices() {
        const float pi = std::acos(-1.0f);
        std::vector<float> values;
        for (uint32_t band = 0; band <= BANDS; band++) {
            for (uint32_t segment = 0; segment < SEGMENTS; segment++) {
                float up = pi * band / BANDS, around = 2 * pi * segment / SEGMENTS, radius = std::sin(up);
                values.insert(values.end(), {radius * std::sin(around), -std::cos(up), radius * std::cos(around)});
            }
        }
        return values;
    }

    static std::vector<uint32_t> sphere_indices() {
        std::vector<uint32_t> values;
        for (uint32_t left = 0; left < BANDS * SEGMENTS; left++) {
            uint32_t right = left - left % SEGMENTS + (left + 1) % SEGMENTS;
            values.insert(values.end(), {left, right, right + SEGMENTS, left, right + SEGMENTS, left + SEGMENTS});
        }
        return values;
    }

    Program build(const TlHookContext &context) const {
        static const std::vector<uint32_t> vertex_code = {
#include "stripes.vert.inc"
        };
        static const std::vector<uint32_t> fragment_code[TL_HOOK_VARIANT_COUNT] = {
#include "stripes.frag.inc"
        };
        auto vertex = gpu.device.createShaderModule({{}, vertex_code});
        auto fragment = gpu.device.createShaderModule({{}, fragment_code[context.variant]});
        std::vector<vk::SpecializationMapEntry> entries;
        for (uint32_t id = 0; id < context.constant_count; id++) entries.emplace_back(id, 4 * id, 4);
        vk::SpecializationInfo constants(context.constant_count, entries.data(), 4 * entries.size(), context.constants);
        std::array stages = {
            vk::PipelineShaderStageCreateInfo({}, vk::ShaderStageFlagBits::eVertex, *vertex, "main", &constants),
            vk::PipelineShaderStageCreateInfo({}, vk::ShaderStageFlagBits::eFragment, *fragment, "main", &constants),
        };

        using SetLayout = vk::DescriptorSetLayout;
        std::array sets = {SetLayout(context.set_layouts[0]), SetLayout(context.set_layouts[1]), *set_layout};
        vk::PushConstantRange push_constants(context.push_constants);
        auto layout = gpu.device.createPipelineLayout({{}, sets, push_constants});

        vk::VertexInputBindingDescription binding(0, 3 * sizeof(float));
        vk::VertexInputAttributeDescription position(0, 0, vk::Format::eR32G32B32Sfloat);
        vk::PipelineVertexInputStateCreateInfo input({}, binding, position);
        vk::PipelineInputAssemblyStateCreateInfo assembly({}, vk::PrimitiveTopology::eTriangleList);
        vk::PipelineViewportStateCreateInfo viewport({}, 1, nullptr, 1);
        vk::PipelineMultisampleStateCreateInfo multisample({}, vk::SampleCountFlagBits(context.samples));
        std::array dynamic_states = {vk::DynamicState::eViewport, vk::DynamicState::eScissor};
        vk::PipelineDynamicStateCreateInfo dynamic({}, dynamic_states);
        // The hook supplies the rest: blending, the depth test, and the depth bias of shadows.
        std::vector<vk::PipelineColorBlendAttachmentState> blends(
            context.blend_attachments, context.blend_attachments + context.blend_attachment_count);
        auto blend = vk::PipelineColorBlendStateCreateInfo().setAttachments(blends);
        vk::PipelineDepthStencilStateCreateInfo depth(*context.depth_stencil);
        vk::PipelineRasterizationStateCreateInfo raster(*context.rasterization);
        raster.cullMode = vk::CullModeFlagBits::eBack;

        vk::GraphicsPipelineCreateInfo info(
            {}, stages, &input, &assembly, nullptr, &viewport, &raster, &multisample, &depth, &blend, &dynamic, *layout);
        // A hook has either a render pass or, under dynamic rendering, the structures that take its place.
        info.setRenderPass(vk::RenderPass(context.render_pass)).setSubpass(context.subpass).setPNext(context.pipeline_next);
        auto pipeline = gpu.device.createGraphicsPipeline(nullptr, info);
        return {context.generation, std::move(layout), std::move(pipeline)};
    }

    const Gpu &gpu;
    Buffer vertices, indices, looks;
    vk::raii::DescriptorSetLayout set_layout{nullptr};
    vk::raii::DescriptorPool pool{nullptr};
    vk::raii::DescriptorSet set{nullptr};
    std::map<TlHook, Program> programs;
    // Frames in flight may still use a program that was replaced, so it is kept until its slot comes round again.
    std::array<std::vector<Program>, FRAMES_IN_FLIGHT> retired;
    uint32_t slot = 0, instance = 0;
};
