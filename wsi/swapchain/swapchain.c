#include "wsi/swapchain/swapchain.h"

#include "encoders/queue/recorder.h"
#include "wsi/base/chain.h"
#include "wsi/base/commands.h"

struct swapchain *swapchain_from(VkSwapchainKHR handle)
{
    return registry_find(OBJECT_SWAPCHAIN, HANDLE_BITS(handle));
}

static uint32_t rank(VkResult result)
{
    static const VkResult rising[] = {VK_SUCCESS, VK_SUBOPTIMAL_KHR, VK_ERROR_OUT_OF_DATE_KHR,
                                      VK_ERROR_SURFACE_LOST_KHR};
    uint32_t place = 0;
    while (place < COUNT_OF(rising) && rising[place] != result)
        place++;
    return place + (result == VK_ERROR_DEVICE_LOST);
}

VkResult swapchain_worse_result(VkResult a, VkResult b)
{
    return rank(b) > rank(a) ? b : a;
}

static void degrade(struct swapchain *swapchain, VkResult status)
{
    swapchain->status = swapchain_worse_result(swapchain->status, status);
    if (swapchain->status < 0)
        readback_refuse_later_ids(&swapchain->readback, swapchain->status);
    pthread_cond_broadcast(&swapchain->surface->changed);
}

/* A swapchain from a display without local dimming has made no choice about this one's. */
static bool has_refused_dimming(const struct swapchain *swapchain)
{
    return swapchain->can_dim && !swapchain->hdr.local_dimming;
}

enum { STUCK_REFUSALS = 64 };

VkResult swapchain_check(struct swapchain *swapchain, enum swapchain_call call)
{
    struct surface *surface = swapchain->surface;
    if (swapchain->device->lost)
        return VK_ERROR_DEVICE_LOST;
    VkResult status = surface->lost ? VK_ERROR_SURFACE_LOST_KHR : swapchain->status;
    /* A retired swapchain hands out no more images, but takes back those that are out. */
    if (call == CALL_ACQUIRE && surface->current != swapchain)
        status = swapchain_worse_result(status, VK_ERROR_OUT_OF_DATE_KHR);
    if (status >= 0)
        return status;
    const uint64_t count = ++swapchain->refusals[call];
    if (count == STUCK_REFUSALS && status == VK_ERROR_OUT_OF_DATE_KHR)
        log_line(LOG_WARN,
                 "the application keeps using a swapchain that is out of date, and presents "
                 "nothing; some make a new one only for a new size, so add a `resize` to the "
                 "scenario");
    /* An application that spins on a refusal must not fill the disk. */
    if (count == 3 || (count & (count - 1)) == 0) {
        struct buffer line = {0};
        journal_refused(&line, (struct journal_place){swapchain->number, surface->frame_count},
                        call == CALL_ACQUIRE ? "acquire" : "present",
                        status == VK_ERROR_OUT_OF_DATE_KHR ? "out-of-date" : "surface-lost", count);
        frame_queue_add_line(surface->frames, &line);
        /* Many an application aborts on this result, and the line then tells why. */
        if (surface->instance->settings.sync)
            frame_queue_flush(surface->frames, UINT64_MAX);
    }
    return status;
}

void swapchain_return_image(struct swapchain *swapchain, uint32_t index, VkFence pending)
{
    struct swapchain_image *image = &swapchain->images.at[index];
    image->acquired = false;
    image->pending = pending;
    image->returned_at = ++swapchain->returns;
    pthread_cond_broadcast(&swapchain->surface->changed);
}

/* What gave the surface its extent, which the application then had to take. */
static const char *source_of_extent(const struct surface *surface)
{
    if (!extent_equal(surface->extent, surface->window.extent))
        return "the scenario's `resize`";
    if (surface->window.measure)
        return "the window's size";
    return extent_equal(surface->extent, surface->instance->settings.size) ? "the setting `size`"
                                                                           : "the display's mode";
}

static VkResult check_size(struct surface *surface, const struct physical_device *physical,
                           const VkSwapchainCreateInfoKHR *info)
{
    const struct extent size = {info->imageExtent.width, info->imageExtent.height};
    const uint32_t largest = physical->largest_extent;
    if (size.width == UINT32_MAX || size.width == 0 || size.height == 0)
        log_line(LOG_ERROR, "a swapchain's imageExtent is %ux%u, but must be from 1x1 to %ux%u%s",
                 size.width, size.height, largest, largest,
                 size.width == UINT32_MAX
                     ? "; a currentExtent of 0xFFFFFFFF means that the application picks the size, "
                       "and the setting `size` picks one for it"
                     : "");
    else if (size.width > largest || size.height > largest)
        log_line(LOG_ERROR, "%s is %ux%u, but %s takes at most %u pixels a side",
                 extent_equal(size, surface->extent) ? source_of_extent(surface)
                                                     : "a swapchain's imageExtent",
                 size.width, size.height,
                 largest < FRAME_EXTENT_LIMIT ? "the renderer" : "a capture", largest);
    else if (info->minImageCount > SWAPCHAIN_MAX_IMAGES)
        log_line(LOG_ERROR, "a swapchain's minImageCount is %u, but must be at most %d",
                 info->minImageCount, SWAPCHAIN_MAX_IMAGES);
    else if (info->imageArrayLayers != 1)
        log_line(LOG_ERROR, "a swapchain's imageArrayLayers is %u, but must be 1",
                 info->imageArrayLayers);
    else
        return VK_SUCCESS;
    /* The journal shows that the application got as far as a surface. */
    surface_open_queue(surface, physical);
    return VK_ERROR_INITIALIZATION_FAILED;
}

static VkResult choose_format(struct swapchain *swapchain, const VkSwapchainCreateInfoKHR *info)
{
    struct surface *surface = swapchain->surface;
    const struct physical_device *physical = swapchain->device->physical;
    if (pixel_format_from_vulkan((uint32_t)info->imageFormat, &swapchain->format.format) &&
        color_space_from_vulkan((uint32_t)info->imageColorSpace, &swapchain->format.color_space) &&
        (physical->drawable_formats >> swapchain->format.format & 1))
        return VK_SUCCESS;
    char message[160];
    text_format(message, sizeof message,
                "a swapchain was refused: VkFormat %d with VkColorSpaceKHR %d is not offered, and "
                "cannot be decoded",
                (int)info->imageFormat, (int)info->imageColorSpace);
    if (surface_open_queue(surface, physical))
        surface_note_misuse(surface, surface->swapchain_count,
                            "VUID-VkSwapchainCreateInfoKHR-imageFormat-01273", message);
    return VK_ERROR_INITIALIZATION_FAILED;
}

static const char *name_of_mode(VkPresentModeKHR mode)
{
    static const char *const first[] = {"IMMEDIATE", "MAILBOX", "FIFO", "FIFO_RELAXED"};
    if (mode == VK_PRESENT_MODE_FIFO_LATEST_READY_KHR)
        return "FIFO_LATEST_READY";
    return (size_t)mode < COUNT_OF(first) ? first[mode] : NULL;
}

static void journal_creation(const struct swapchain *swapchain, VkPresentModeKHR mode)
{
    const struct journal_swapchain record = {
        .swapchain = swapchain->number,
        .extent = swapchain->extent,
        .format = swapchain->format,
        .offered = surface_offers(swapchain->surface, swapchain->format),
        .range_asked = swapchain->surface->told_range,
        .present_mode = name_of_mode(mode),
    };
    struct buffer line = {0};
    journal_swapchain(&line, &record);
    frame_queue_add_line(swapchain->surface->frames, &line);
    log_line(record.offered ? LOG_INFO : LOG_WARN, "swapchain of %ux%u, %s with %s%s",
             record.extent.width, record.extent.height, pixel_formats[record.format.format].name,
             color_spaces[record.format.color_space].name,
             record.offered ? "" : ", a pair that the display does not offer");
}

static void go_live(struct swapchain *swapchain, const VkSwapchainCreateInfoKHR *info)
{
    static const struct swapchain_calls calls = {degrade, has_refused_dimming};
    struct surface *surface = swapchain->surface;
    surface->references++;
    surface->current = swapchain;
    surface->current_calls = &calls;
    swapchain->number = surface->swapchain_count++;
    if (surface->window.measure && !extent_equal(swapchain->extent, surface->extent))
        swapchain->status = VK_SUBOPTIMAL_KHR;
    journal_creation(swapchain, info->presentMode);
    recorder_note_stage(surface->instance->recorder, STAGE_SWAPCHAIN);
    const enum color_space space = swapchain->format.color_space;
    if (space != SPACE_SRGB && space != SPACE_NATIVE &&
        !swapchain->device->physical->instance->enabled_color_spaces)
        surface_note_misuse(surface, swapchain->number,
                            "VUID-VkSwapchainCreateInfoKHR-imageColorSpace-parameter",
                            "a swapchain's colour space is one of VK_EXT_swapchain_colorspace, "
                            "which the instance does not enable");

    const VkSwapchainDisplayNativeHdrCreateInfoAMD *native =
        chain_find(info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_DISPLAY_NATIVE_HDR_CREATE_INFO_AMD);
    swapchain->can_dim = surface->display->local_dimming;
    swapchain->hdr.local_dimming = swapchain->can_dim && (!native || native->localDimmingEnable);
    if (native && native->localDimmingEnable && !swapchain->can_dim)
        surface_note_misuse(
            surface, swapchain->number,
            "VUID-VkSwapchainDisplayNativeHdrCreateInfoAMD-localDimmingEnable-04449",
            "a swapchain asks for local dimming on a display without it");
    registry_add(&swapchain->entry, OBJECT_SWAPCHAIN, (uintptr_t)swapchain, swapchain->device);
}

static void free_swapchain(struct swapchain *swapchain)
{
    swapchain_images_finish(&swapchain->images);
    readback_finish(&swapchain->readback);
    hdr_state_finish(&swapchain->hdr);
    allocator_free(&swapchain->allocator, swapchain);
}

static VkResult build(struct swapchain *swapchain, const VkSwapchainCreateInfoKHR *info)
{
    VkResult result = choose_format(swapchain, info);
    if (result == VK_SUCCESS)
        result = swapchain_images_init(&swapchain->images, swapchain->device, &swapchain->allocator,
                                       info);
    if (result == VK_SUCCESS)
        result = readback_init(&swapchain->readback, swapchain->device, &swapchain->allocator,
                               swapchain->extent, swapchain->format.format);
    if (result == VK_SUCCESS &&
        !surface_open_queue(swapchain->surface, swapchain->device->physical))
        result = VK_ERROR_SURFACE_LOST_KHR;
    return result;
}

static VkResult create(struct device *device, struct surface *surface,
                       const VkSwapchainCreateInfoKHR *info, const VkAllocationCallbacks *callbacks,
                       VkSwapchainKHR *handle)
{
    /* oldSwapchain is retired even if creation fails. */
    if (surface->current && surface->current == swapchain_from(info->oldSwapchain)) {
        readback_refuse_later_ids(&surface->current->readback, VK_ERROR_OUT_OF_DATE_KHR);
        surface->current = NULL;
        pthread_cond_broadcast(&surface->changed);
    }
    if (surface->current)
        return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
    VkResult result = check_size(surface, device->physical, info);
    if (result != VK_SUCCESS)
        return result;
    const struct allocator allocator = allocator_choose(callbacks, &device->allocator);
    struct swapchain *swapchain =
        allocator_new(&allocator, sizeof *swapchain, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!swapchain)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    swapchain->allocator = allocator;
    swapchain->device = device;
    swapchain->surface = surface;
    swapchain->extent = (struct extent){info->imageExtent.width, info->imageExtent.height};
    result = build(swapchain, info);
    if (result != VK_SUCCESS) {
        free_swapchain(swapchain);
        return result;
    }
    go_live(swapchain, info);
    *handle = HANDLE_OF(VkSwapchainKHR, swapchain);
    return VK_SUCCESS;
}

VkResult wsi_CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                                const VkAllocationCallbacks *callbacks, VkSwapchainKHR *handle)
{
    struct surface *surface = surface_lock(info->surface);
    if (!surface)
        return VK_ERROR_SURFACE_LOST_KHR;
    const VkResult result = create(device_from(device), surface, info, callbacks, handle);
    surface_unlock(surface);
    return result;
}

void swapchain_destroy(struct swapchain *swapchain)
{
    struct surface *surface = swapchain->surface;
    struct device *device = swapchain->device;
    registry_remove(&swapchain->entry);
    private_data_forget(&device->private_data, &device->allocator, (uintptr_t)swapchain);
    pthread_mutex_lock(&surface->mutex);
    /* A retired one stops at its own frames, as its successor's may be waiting for the caller. */
    const bool is_retired = surface->current != swapchain;
    const uint64_t goal =
        is_retired ? swapchain->last_frame : frame_queue_position(surface->frames);
    if (!is_retired)
        surface->current = NULL;
    pthread_mutex_unlock(&surface->mutex);
    frame_queue_flush_to(surface->frames, goal, UINT64_MAX);
    free_swapchain(swapchain);
    surface_release(surface);
}

void wsi_DestroySwapchainKHR(VkDevice device, VkSwapchainKHR handle,
                             const VkAllocationCallbacks *callbacks)
{
    (void)device;
    (void)callbacks;
    struct swapchain *swapchain = swapchain_from(handle);
    if (swapchain)
        swapchain_destroy(swapchain);
}
