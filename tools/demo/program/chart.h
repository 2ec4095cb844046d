/* The pipeline that draws chart.frag into a swapchain's images. */
#ifndef HDRSINK_TOOLS_DEMO_PROGRAM_CHART_H
#define HDRSINK_TOOLS_DEMO_PROGRAM_CHART_H

#include "tools/demo/program/swapchain.h"

/* The push constants of chart.glsl. */
struct chart_constants {
    uint32_t frame, encoding;
};

struct chart {
    VkRenderPass pass;
    VkPipelineLayout layout;
    VkPipeline pipeline;
    VkImageView views[IMAGE_LIMIT];
    VkFramebuffer framebuffers[IMAGE_LIMIT];
};

void chart_init(const struct gpu *gpu, const struct swapchain *swapchain, struct chart *chart);
void chart_finish(const struct gpu *gpu, struct chart *chart);
void chart_record(const struct gpu *gpu, const struct swapchain *swapchain,
                  const struct chart *chart, uint32_t image, uint32_t frame);

#endif
