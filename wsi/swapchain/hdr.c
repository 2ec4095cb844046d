/* The commands that change a swapchain's HDR state. Each applies from its next present. */
#include "core/frame/metadata_wire.h"
#include "wsi/base/chain.h"
#include "wsi/base/commands.h"
#include "wsi/swapchain/swapchain.h"

static struct chromaticity point_of(VkXYColorEXT xy)
{
    return (struct chromaticity){xy.x, xy.y};
}

static void set_vivid(struct swapchain *swapchain, const VkHdrVividDynamicMetadataHUAWEI *vivid)
{
    const size_t size = vivid && vivid->pDynamicMetadata ? vivid->dynamicMetadataSize : 0;
    const bool fits = size <= HDR_VIVID_LIMIT;
    if (hdr_state_set_vivid(&swapchain->hdr, vivid ? vivid->pDynamicMetadata : NULL,
                            fits ? size : 0) &&
        fits)
        return;
    /* The command cannot fail, and frames without their payload would be silently wrong. */
    struct error cause;
    error_set(&cause, "cannot keep an HDR Vivid payload of %zu bytes; the limit is %d", size,
              HDR_VIVID_LIMIT);
    frame_queue_fail(swapchain->surface->frames, cause.text);
}

static void warn_once_if_unstorable(struct swapchain *swapchain)
{
    const struct metadata *metadata = &swapchain->hdr.metadata;
    const enum file_format format = swapchain->surface->instance->settings.format;
    const bool storable = format == FORMAT_AVIF
                              ? metadata_wire_holds(&metadata_wire_box, metadata) &&
                                    metadata_wire_holds(&metadata_wire_obu, metadata)
                              : metadata_wire_holds(&metadata_wire_png, metadata);
    if (storable || swapchain->surface->warned_of_metadata)
        return;
    swapchain->surface->warned_of_metadata = true;
    log_line(LOG_WARN, "HDR metadata has values that the standard fields cannot hold, so those are "
                       "saturated or 0; the journal is exact, and 'hdrsink check' tells more");
}

static void set_metadata(struct swapchain *swapchain, const VkHdrMetadataEXT *given)
{
    swapchain->hdr.has_metadata = true;
    swapchain->hdr.metadata = (struct metadata){
        .primaries = {point_of(given->displayPrimaryRed), point_of(given->displayPrimaryGreen),
                      point_of(given->displayPrimaryBlue), point_of(given->whitePoint)},
        .max_luminance = given->maxLuminance,
        .min_luminance = given->minLuminance,
        .max_cll = given->maxContentLightLevel,
        .max_fall = given->maxFrameAverageLightLevel,
    };
    warn_once_if_unstorable(swapchain);
    set_vivid(swapchain,
              chain_find(given->pNext, VK_STRUCTURE_TYPE_HDR_VIVID_DYNAMIC_METADATA_HUAWEI));
}

void wsi_SetHdrMetadataEXT(VkDevice device, uint32_t count, const VkSwapchainKHR *handles,
                           const VkHdrMetadataEXT *metadata)
{
    (void)device;
    for (uint32_t i = 0; i < count; i++) {
        struct swapchain *swapchain = swapchain_from(handles[i]);
        if (!swapchain)
            continue;
        pthread_mutex_lock(&swapchain->surface->mutex);
        set_metadata(swapchain, &metadata[i]);
        pthread_mutex_unlock(&swapchain->surface->mutex);
    }
}

void wsi_SetLocalDimmingAMD(VkDevice device, VkSwapchainKHR handle, VkBool32 enable)
{
    (void)device;
    struct swapchain *swapchain = swapchain_from(handle);
    if (!swapchain)
        return;
    pthread_mutex_lock(&swapchain->surface->mutex);
    swapchain->hdr.local_dimming = swapchain->can_dim && enable;
    if (!swapchain->can_dim && !swapchain->warned_of_dimming) {
        swapchain->warned_of_dimming = true;
        surface_note_misuse(swapchain->surface, swapchain->number,
                            "VUID-vkSetLocalDimmingAMD-localDimmingSupport-04618",
                            "vkSetLocalDimmingAMD is called on a display without local dimming");
    }
    pthread_mutex_unlock(&swapchain->surface->mutex);
}
