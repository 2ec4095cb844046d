/* A pipeline cache's header names the device's vendor, and applications compare the two before they
 * trust a stored cache. So the `vendor-id` setting applies to the header too. */
#include <endian.h>
#include <string.h>

#include "icd/commands.h"
#include "wsi/base/scratch.h"
#include "wsi/device/device.h"

static bool is_disguised(const struct physical_device *physical)
{
    return physical->instance->settings.vendor_id != 0;
}

/* The header is little-endian on every host, and need not be aligned. */
static void replace_vendor(void *data, size_t size, uint32_t from, uint32_t to)
{
    VkPipelineCacheHeaderVersionOne header;
    if (size < sizeof header)
        return;
    memcpy(&header, data, sizeof header);
    if (le32toh(header.headerVersion) != VK_PIPELINE_CACHE_HEADER_VERSION_ONE ||
        le32toh(header.vendorID) != from)
        return;
    header.vendorID = htole32(to);
    memcpy(data, &header, sizeof header);
}

VkResult icd_CreatePipelineCache(VkDevice handle, const VkPipelineCacheCreateInfo *info,
                                 const VkAllocationCallbacks *callbacks, VkPipelineCache *cache)
{
    const struct device *device = device_from(handle);
    const struct physical_device *physical = device->physical;
    if (!is_disguised(physical) || info->initialDataSize == 0)
        return device->calls.CreatePipelineCache(handle, info, callbacks, cache);
    const struct allocator allocator = allocator_choose(callbacks, &device->allocator);
    struct scratch scratch = {.allocator = &allocator};
    void *data = scratch_new(&scratch, info->pInitialData, info->initialDataSize);
    if (!data)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    replace_vendor(data, info->initialDataSize, physical->instance->settings.vendor_id,
                   physical->renderer_vendor);
    VkPipelineCacheCreateInfo forwarded = *info;
    forwarded.pInitialData = data;
    const VkResult result = device->calls.CreatePipelineCache(handle, &forwarded, callbacks, cache);
    scratch_finish(&scratch);
    return result;
}

VkResult icd_GetPipelineCacheData(VkDevice handle, VkPipelineCache cache, size_t *size, void *data)
{
    const struct device *device = device_from(handle);
    const struct physical_device *physical = device->physical;
    const VkResult result = device->calls.GetPipelineCacheData(handle, cache, size, data);
    if (result >= 0 && data && is_disguised(physical))
        replace_vendor(data, *size, physical->renderer_vendor,
                       physical->instance->settings.vendor_id);
    return result;
}
