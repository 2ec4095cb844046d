#include "tools/demo/program/chart.h"

#include <stddef.h>

#include "tools/demo/program/must.h"

/* SPIR-V, compiled by the build. */
#include "chart.frag.h"
#include "chart.vert.h"

static void create_pass(VkDevice device, VkFormat format, VkRenderPass *pass)
{
    const VkAttachmentDescription attachment = {
        .format = format,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
        .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
        .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
        .finalLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
    };
    const VkAttachmentReference target = {0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    const VkSubpassDescription subpass = {.colorAttachmentCount = 1, .pColorAttachments = &target};
    const VkSubpassDependency after_acquire = {
        .srcSubpass = VK_SUBPASS_EXTERNAL,
        .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
        .dstAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
    };
    const VkRenderPassCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &attachment,
        .subpassCount = 1,
        .pSubpasses = &subpass,
        .dependencyCount = 1,
        .pDependencies = &after_acquire,
    };
    MUST(vkCreateRenderPass(device, &info, NULL, pass));
}

static VkPipelineShaderStageCreateInfo create_stage(VkDevice device, VkShaderStageFlagBits kind,
                                                    const uint32_t *code, size_t size)
{
    const VkShaderModuleCreateInfo module = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code};
    VkPipelineShaderStageCreateInfo stage = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = kind,
        .pName = "main"};
    MUST(vkCreateShaderModule(device, &module, NULL, &stage.module));
    return stage;
}

static void create_pipeline(VkDevice device, VkExtent2D extent, struct chart *chart)
{
    const VkPipelineShaderStageCreateInfo stages[] = {
        create_stage(device, VK_SHADER_STAGE_VERTEX_BIT, chart_vert, sizeof chart_vert),
        create_stage(device, VK_SHADER_STAGE_FRAGMENT_BIT, chart_frag, sizeof chart_frag),
    };
    const VkPipelineVertexInputStateCreateInfo input = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
    };
    const VkPipelineInputAssemblyStateCreateInfo assembly = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
    };
    const VkPipelineViewportStateCreateInfo viewport = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .pViewports = &(VkViewport){0, 0, (float)extent.width, (float)extent.height, 0, 1},
        .scissorCount = 1,
        .pScissors = &(VkRect2D){.extent = extent},
    };
    const VkPipelineRasterizationStateCreateInfo rasterization = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .lineWidth = 1,
    };
    const VkPipelineMultisampleStateCreateInfo multisample = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT,
    };
    const VkPipelineColorBlendStateCreateInfo blend = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xF},
    };
    const VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState = &input,
        .pInputAssemblyState = &assembly,
        .pViewportState = &viewport,
        .pRasterizationState = &rasterization,
        .pMultisampleState = &multisample,
        .pColorBlendState = &blend,
        .layout = chart->layout,
        .renderPass = chart->pass,
    };
    MUST(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &chart->pipeline));
    vkDestroyShaderModule(device, stages[0].module, NULL);
    vkDestroyShaderModule(device, stages[1].module, NULL);
}

static void create_framebuffer(VkDevice device, const struct swapchain *swapchain,
                               struct chart *chart, uint32_t image)
{
    const VkImageViewCreateInfo view = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = swapchain->images[image],
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = swapchain->format,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1},
    };
    MUST(vkCreateImageView(device, &view, NULL, &chart->views[image]));
    const VkFramebufferCreateInfo framebuffer = {
        .sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
        .renderPass = chart->pass,
        .attachmentCount = 1,
        .pAttachments = &chart->views[image],
        .width = swapchain->extent.width,
        .height = swapchain->extent.height,
        .layers = 1,
    };
    MUST(vkCreateFramebuffer(device, &framebuffer, NULL, &chart->framebuffers[image]));
}

void chart_init(const struct gpu *gpu, const struct swapchain *swapchain, struct chart *chart)
{
    const VkPushConstantRange range = {VK_SHADER_STAGE_FRAGMENT_BIT, 0,
                                       sizeof(struct chart_constants)};
    const VkPipelineLayoutCreateInfo layout = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &range,
    };
    MUST(vkCreatePipelineLayout(gpu->device, &layout, NULL, &chart->layout));
    create_pass(gpu->device, swapchain->format, &chart->pass);
    create_pipeline(gpu->device, swapchain->extent, chart);
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        create_framebuffer(gpu->device, swapchain, chart, i);
}

void chart_finish(const struct gpu *gpu, struct chart *chart)
{
    for (uint32_t i = 0; i < IMAGE_LIMIT; i++) {
        vkDestroyFramebuffer(gpu->device, chart->framebuffers[i], NULL);
        vkDestroyImageView(gpu->device, chart->views[i], NULL);
    }
    vkDestroyPipeline(gpu->device, chart->pipeline, NULL);
    vkDestroyPipelineLayout(gpu->device, chart->layout, NULL);
    vkDestroyRenderPass(gpu->device, chart->pass, NULL);
    *chart = (struct chart){0};
}

void chart_record(const struct gpu *gpu, const struct swapchain *swapchain,
                  const struct chart *chart, uint32_t image, uint32_t frame)
{
    const VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    const VkRenderPassBeginInfo pass = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
        .renderPass = chart->pass,
        .framebuffer = chart->framebuffers[image],
        .renderArea.extent = swapchain->extent,
    };
    /* Time is the frame's number and not the clock, so that every run draws the same frames. */
    const struct chart_constants constants = {frame, swapchain->encoding};
    MUST(vkBeginCommandBuffer(gpu->commands, &begin));
    vkCmdBeginRenderPass(gpu->commands, &pass, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(gpu->commands, VK_PIPELINE_BIND_POINT_GRAPHICS, chart->pipeline);
    vkCmdPushConstants(gpu->commands, chart->layout, VK_SHADER_STAGE_FRAGMENT_BIT, 0,
                       sizeof constants, &constants);
    vkCmdDraw(gpu->commands, 3, 1, 0, 0);
    vkCmdEndRenderPass(gpu->commands);
    MUST(vkEndCommandBuffer(gpu->commands));
}
