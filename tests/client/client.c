/* A Vulkan application that does what its script says: client "STATEMENT; STATEMENT; ...".
 * It goes through the loader, on headless surfaces. A validation message or an unexpected result
 * ends it with status 99. Names are the journal's; a colour space's label, such as HDR10, works
 * too.
 *
 *   no-validation                    first, for scripts that break a rule on purpose
 *   no-color-spaces                  first, to leave VK_EXT_swapchain_colorspace out
 *   swapchain WxH|auto [FORMAT SPACE] [dimming=0|1] [raw-space=NUMBER]
 *                                    makes or re-creates it, black; 10-bit HDR10 by default
 *   metadata RX RY GX GY BX BY WX WY MAX MIN CLL FALL [vivid=HEX|@FILE]
 *   dimming 0|1
 *   present [N]                      fails on anything but SUCCESS
 *   acquire                          draws an image, and holds it for a later `present`
 *   present-unacquired               presents image 0 without acquiring it
 *   try swapchain ..., try present [N], try present-unacquired
 *                                    prints each result, as "acquire OUT_OF_DATE", and goes on
 *   query                            prints the surface's answers as one line of JSON
 *   window N                         chooses the surface, from 0 to 3
 *   close                            destroys everything; later statements start anew
 *   repeat N; ...; end               not nested
 *
 * paint.c has the statements that draw, host.c those that act on the process, and wayland.c and
 * x11.c those that open a window. */
#include "tests/client/client.h"

#include <string.h>

#include "core/base/file.h"

enum { WORD_LIMIT = 24, STATEMENT_LIMIT = 4096, TYPE_VIVID_METADATA = 1000590001 };

double number(const char *word)
{
    char *end = NULL;
    const double value = word ? strtod_l(word, &end, text_c_locale()) : 0;
    if (!word || *end)
        FAIL("expected a number, not \"%s\"", word ? word : "");
    return value;
}

static const char *option(char **words, const char *prefix)
{
    for (; *words; words++)
        if (strncmp(*words, prefix, strlen(prefix)) == 0)
            return *words + strlen(prefix);
    return NULL;
}

static void settle(const char *call, VkResult result, bool trying)
{
    if (trying)
        printf("%s %s\n", call, gpu_result_name(result));
    else if (result != VK_SUCCESS)
        FAIL("%s gave %s", call, gpu_result_name(result));
}

static void make_swapchain(char **words, bool trying)
{
    VkExtent2D extent = {0, 0};
    struct surface_format format = {PIXEL_A2B10G10R10, SPACE_HDR10};
    if (!words[1])
        FAIL("swapchain needs a size");
    if (strcmp(words[1], "auto") != 0) {
        char *rest = NULL;
        extent.width = (uint32_t)strtoul(words[1], &rest, 10);
        extent.height = (uint32_t)number(*rest == 'x' ? rest + 1 : NULL);
    }
    if (words[2] && words[3] &&
        !(pixel_format_from_name(words[2], &format.format) &&
          color_space_from_name(words[3], &format.color_space)))
        FAIL("unknown pair %s %s", words[2], words[3]);
    const char *dimming = option(words, "dimming=");
    const char *raw = option(words, "raw-space=");
    const VkColorSpaceKHR space =
        raw ? (uint32_t)number(raw) : color_spaces[format.color_space].vulkan;
    settle("swapchain",
           gpu_swapchain(extent, format.format, space, dimming ? (int)number(dimming) : -1),
           trying);
}

static void set_metadata(char **words)
{
    float v[12];
    for (size_t i = 0; i < COUNT_OF(v); i++)
        v[i] = (float)number(words[i + 1]);
    struct buffer bytes = {0};
    struct error error;
    const char *hex = option(words, "vivid=");
    if (hex && hex[0] == '@' && !file_read(hex + 1, 1 << 24, &bytes, &error))
        FAIL("%s", error.text);
    uint64_t byte = 0;
    for (const char *at = hex; at && *at && span_to_uint((struct span){at, 2}, 16, 255, &byte);
         at += 2)
        buffer_append(&bytes, &(uint8_t){(uint8_t)byte}, 1);
    const struct {
        VkStructureType type;
        const void *next;
        size_t size;
        const void *data;
    } vivid = {(VkStructureType)TYPE_VIVID_METADATA, NULL, bytes.size, bytes.data};
    /* clang-format off */
    const VkHdrMetadataEXT metadata = {
        VK_STRUCTURE_TYPE_HDR_METADATA_EXT, hex ? &vivid : NULL,
        {v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}, {v[6], v[7]}, v[8], v[9], v[10], v[11]};
    /* clang-format on */
    DEVICE_CALL(vkSetHdrMetadataEXT)(gpu.device, 1, &gpu.window->swapchain, &metadata);
    buffer_finish(&bytes);
}

static void query(void)
{
    gpu_start();
    VkHdrMetadataEXT range = {VK_STRUCTURE_TYPE_HDR_METADATA_EXT};
    VkDisplayNativeHdrSurfaceCapabilitiesAMD native = {
        VK_STRUCTURE_TYPE_DISPLAY_NATIVE_HDR_SURFACE_CAPABILITIES_AMD,
        gpu.validate ? NULL : &range};
    VkSurfaceCapabilities2KHR capabilities = {VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR,
                                              &native};
    const VkPhysicalDeviceSurfaceInfo2KHR info = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, NULL, gpu.window->surface};
    const VkResult result =
        vkGetPhysicalDeviceSurfaceCapabilities2KHR(gpu.physical, &info, &capabilities);
    VkSurfaceFormatKHR pairs[128];
    uint32_t count = COUNT_OF(pairs);
    if (vkGetPhysicalDeviceSurfaceFormatsKHR(gpu.physical, info.surface, &count, pairs) < 0)
        count = 0;
    VkPhysicalDeviceProperties device;
    vkGetPhysicalDeviceProperties(gpu.physical, &device);
    const VkExtent2D extent = capabilities.surfaceCapabilities.currentExtent;
    printf("{\"result\":\"%s\",\"device\":\"%s\",\"device_type\":%d,\"vendor_id\":%u,"
           "\"extent\":[%u,%u],\"local_dimming\":%s,",
           gpu_result_name(result), device.deviceName, device.deviceType, device.vendorID,
           extent.width, extent.height, native.localDimmingSupport ? "true" : "false");
    /* AMD's way to ask for the display's range is not in the specification. */
    if (!gpu.validate)
        printf("\"red\":[%g,%g],\"max_luminance\":%g,\"min_luminance\":%g,\"max_fall\":%g,",
               range.displayPrimaryRed.x, range.displayPrimaryRed.y, range.maxLuminance,
               range.minLuminance, range.maxFrameAverageLightLevel);
    printf("\"formats\":[");
    for (uint32_t i = 0; i < count; i++) {
        struct surface_format pair;
        if (!pixel_format_from_vulkan(pairs[i].format, &pair.format) ||
            !color_space_from_vulkan(pairs[i].colorSpace, &pair.color_space))
            FAIL("an unknown pair is offered");
        printf("%s[\"%s\",\"%s\"]", i ? "," : "", pixel_formats[pair.format].name,
               color_spaces[pair.color_space].name);
    }
    puts("]}");
}

static void perform(char **words)
{
    const bool trying = strcmp(words[0], "try") == 0 && words[1];
    words += trying;
    const char *verb = words[0];
    if (strcmp(verb, "no-validation") == 0) {
        gpu.validate = false;
    } else if (strcmp(verb, "no-color-spaces") == 0) {
        gpu.omits_color_spaces = true;
    } else if (strcmp(verb, "swapchain") == 0) {
        make_swapchain(words, trying);
    } else if (strcmp(verb, "metadata") == 0) {
        set_metadata(words);
    } else if (strcmp(verb, "dimming") == 0) {
        DEVICE_CALL(vkSetLocalDimmingAMD)(gpu.device, gpu.window->swapchain, number(words[1]) != 0);
    } else if (strcmp(verb, "present") == 0) {
        for (int left = words[1] ? (int)number(words[1]) : 1; left > 0; left--) {
            const char *call = NULL;
            const VkResult result = gpu_present(&call);
            settle(call, result, trying);
        }
    } else if (strcmp(verb, "acquire") == 0) {
        settle("acquire", gpu_acquire(), trying);
    } else if (strcmp(verb, "present-unacquired") == 0) {
        settle("present", gpu_present_image(0, VK_NULL_HANDLE), trying);
    } else if (strcmp(verb, "query") == 0) {
        query();
    } else if (strcmp(verb, "window") == 0) {
        gpu.window = &gpu.windows[(size_t)number(words[1]) % WINDOW_LIMIT];
    } else if (strcmp(verb, "close") == 0) {
        gpu_stop();
    } else if (!paint_statement(words) && !host_statement(words) && !wayland_statement(words) &&
               !x11_statement(words)) {
        FAIL("unknown statement %s", verb);
    }
}

static bool has_cleaned_up;

/* LeakSanitizer asks this at exit. A script that ends without clean-up leaks on purpose. */
__attribute__((visibility("default"))) int __lsan_is_turned_off(void)
{
    return !has_cleaned_up;
}

int main(int argc, char **argv)
{
    static char *statements[STATEMENT_LIMIT][WORD_LIMIT];
    size_t count = 0;
    if (argc != 2)
        FAIL("expected one script");
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (char *line; count < STATEMENT_LIMIT && (line = strsep(&argv[1], ";\n"));) {
        size_t length = 0;
        for (char *word; length < WORD_LIMIT - 1 && (word = strsep(&line, " "));)
            if (*word)
                statements[count][length++] = word;
        count += length > 0;
    }
    size_t loop_start = 0;
    int rounds = 0;
    for (size_t i = 0; i < count; i++) {
        char **words = statements[i];
        if (strcmp(words[0], "return") == 0)
            return 0;
        if (strcmp(words[0], "repeat") == 0) {
            loop_start = i;
            rounds = (int)number(words[1]);
        } else if (strcmp(words[0], "end") != 0) {
            perform(words);
        } else if (--rounds > 0) {
            i = loop_start;
        }
    }
    gpu_stop();
    has_cleaned_up = true;
    return 0;
}
