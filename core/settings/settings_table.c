#include <stdlib.h>
#include <string.h>

#include "core/base/choice.h"
#include "core/base/file.h"
#include "core/settings/renderer_manifest.h"
#include "core/settings/settings.h"

static bool store_path(char **field, const char *base, struct span value, struct error *error)
{
    char *typed = strndup(value.data, value.size);
    *field = typed ? path_absolute(base, typed) : NULL;
    free(typed);
    return *field || error_no_memory(error);
}

static bool parse_output(struct settings *settings, struct span value, struct error *error)
{
    return store_path(&settings->output, settings->base, value, error);
}

static bool parse_frames(struct settings *settings, struct span value, struct error *error)
{
    settings->frames_named = span_is(value, "named");
    return settings->frames_named || frame_list_parse(value, &settings->frames, error);
}

static bool parse_presents(struct span value, uint64_t limit, uint64_t *count, struct error *error)
{
    return span_is(value, "off") || (span_to_uint(value, 10, limit, count) && *count > 0) ||
           error_set(error, "expected a number of presents from 1, or off");
}

static bool parse_stop_after(struct settings *settings, struct span value, struct error *error)
{
    return parse_presents(value, UINT64_MAX, &settings->stop_after, error);
}

static bool parse_settle(struct settings *settings, struct span value, struct error *error)
{
    return parse_presents(value, UINT32_MAX, &settings->settle, error);
}

static bool parse_clock(struct settings *settings, struct span value, struct error *error)
{
    if (span_is(value, "real"))
        return true;
    struct span frames;
    double seconds = 1;
    const bool is_ratio = span_cut(&value, '/', &frames);
    if (span_to_double(frames, &settings->clock) &&
        (!is_ratio || (span_to_double(value, &seconds) && seconds > 0)))
        settings->clock /= seconds;
    else
        settings->clock = 0;
    return (settings->clock >= 0.01 && settings->clock <= 10000) ||
           error_set(error, "expected frames a second from 0.01 to 10000, such as 60 or "
                            "24000/1001, or real");
}

static bool parse_display(struct settings *settings, struct span value, struct error *error)
{
    return display_load(value, settings->base, &settings->display, error);
}

static bool parse_size(struct settings *settings, struct span value, struct error *error)
{
    return span_is(value, "auto") || extent_parse(value, &settings->size, error);
}

static bool parse_scenario(struct settings *settings, struct span value, struct error *error)
{
    return scenario_parse(value, settings->base, &settings->scenario, error);
}

static bool parse_renderer(struct settings *settings, struct span value, struct error *error)
{
    uint32_t index = 0;
    if (span_to_choice(value, renderer_names, &index, error)) {
        settings->renderer = strdup(renderer_names[index]);
        return settings->renderer || error_no_memory(error);
    }
    return store_path(&settings->renderer, settings->base, value, error) &&
           (file_exists(settings->renderer) ||
            error_set(error, "no such file; expected auto, lavapipe, swiftshader, or the path of "
                             "an ICD manifest"));
}

static bool parse_vendor_id(struct settings *settings, struct span value, struct error *error)
{
    const struct span digits = span_without_prefix(value, "0x");
    const uint32_t base = digits.size == span_trim(value).size ? 10 : 16;
    uint64_t id = 0;
    if (!span_is(value, "renderer") && (!span_to_uint(digits, base, UINT32_MAX, &id) || id == 0))
        return error_set(error, "expected a PCI vendor such as 0x1002, or renderer");
    settings->vendor_id = (uint32_t)id;
    return true;
}

static bool parse_sdr_white(struct settings *settings, struct span value, struct error *error)
{
    return (span_to_double(value, &settings->sdr_white) && settings->sdr_white > 0 &&
            settings->sdr_white <= COLOR_PQ_PEAK_NITS) ||
           error_set(error, "expected nits above 0 and up to 10000, such as 203");
}

static bool parse_avif_quality(struct settings *settings, struct span value, struct error *error)
{
    uint64_t quality = AVIF_LOSSLESS;
    if (!span_is(value, "lossless") && !span_to_uint(value, 10, 100, &quality))
        return error_set(error, "expected lossless, or 0 to 100");
    settings->avif_quality = (uint32_t)quality;
    return true;
}

static bool parse_sync(struct settings *settings, struct span value, struct error *error)
{
    static const char *const words[] = {"0", "1", "off", "on", "false", "true", "no", "yes", NULL};
    uint32_t index = 0;
    if (!span_to_choice(value, words, &index, error))
        return error_set(error, "expected 0 or 1");
    settings->sync = index % 2;
    return true;
}

static bool parse_threads(struct settings *settings, struct span value, struct error *error)
{
    uint64_t threads = 0;
    if (span_is(value, "auto"))
        threads = settings_cpu_count();
    else if (!span_to_uint(value, 10, THREAD_LIMIT, &threads) || threads == 0)
        return error_set(error, "expected 1 to %d, or auto", THREAD_LIMIT);
    settings->threads = (uint32_t)threads;
    return true;
}

static void choose_format(struct settings *settings, uint32_t index)
{
    settings->format = (enum file_format)index;
}

static void choose_count_by(struct settings *settings, uint32_t index)
{
    settings->counts_by_run = index == 1;
}

static void choose_start(struct settings *settings, uint32_t index)
{
    settings->starts_at_content = index == 1;
}

static void choose_device_type(struct settings *settings, uint32_t index)
{
    settings->device_type = (enum device_type)index;
}

static void choose_encoding(struct settings *settings, uint32_t index)
{
    settings->keep_source = index == 1;
}

static void choose_effort(struct settings *settings, uint32_t index)
{
    settings->effort = (enum effort)index;
}

static void choose_png_chunks(struct settings *settings, uint32_t index)
{
    settings->png_chunks = (enum png_chunks)index;
}

static void choose_simd(struct settings *settings, uint32_t index)
{
    settings->simd = index == 0;
}

static void choose_log(struct settings *settings, uint32_t index)
{
    settings->log = (enum log_level)index;
}

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

const struct setting settings_table[] = {
    {"output", "DIR", "hdrsink-capture", "Folder for the capture, created with its parents",
     .parse = parse_output},
    {"format", NULL, "png", "Image format; none measures and journals only",
     WORDS("png", "avif", "none"), .choose = choose_format},
    {"frames", "LIST", "all",
     "Frames to capture, from 0 on each surface: all, none, named, or a list such as "
     "0,10-20,100-,0-600/60",
     WORDS("all", "none", "named"), .parse = parse_frames},
    {"stop-after", "N", "off",
     "End the application, with status 0, once a surface has had N presents",
     .parse = parse_stop_after},
    {"count-by", NULL, "surface",
     "Whose presents stop-after and the scenario count: each surface's, or the whole run's",
     WORDS("surface", "run"), .choose = choose_count_by},
    {"start", NULL, "first",
     "Where frames count from: the first present, or the first that is not one flat colour",
     WORDS("first", "content"), .choose = choose_start},
    {"settle", "N", "off",
     "Write only the first picture that stands for N presents, and end with status 0",
     .parse = parse_settle},
    {"clock", "FPS", "real",
     "Give the application a clock that moves by 1/FPS seconds at each present, so that its "
     "frames repeat",
     WORDS("real"), .parse = parse_clock},
    {"display", "NAME|FILE", "hdr1000",
     "The monitor: hdr1000, hdr400, oled, sdr, reference, a JSON profile or an EDID",
     display_builtin_names, .parse = parse_display},
    {"size", "WxH", "auto", "Preferred display mode, and a fixed extent for headless surfaces",
     .parse = parse_size},
    {"scenario", "EVENTS", "none",
     "Events after so many presents, such as 10:key=Return,20:click=640x360,"
     "30:display=sdr,60:resize=1280x720,90:suboptimal,120:out-of-date,150:surface-lost",
     .parse = parse_scenario},
    {"renderer", "NAME|FILE", "auto",
     "The driver that draws: lavapipe, swiftshader, or the path of an ICD manifest", renderer_names,
     .parse = parse_renderer},
    {"device-type", NULL, "renderer", "Device type to report, for applications that refuse a CPU",
     WORDS("renderer", "discrete", "integrated"), .choose = choose_device_type},
    {"vendor-id", "ID", "renderer", "PCI vendor to report, such as 0x1002 for AMD",
     .parse = parse_vendor_id},
    {"encoding", NULL, "pq",
     "Store PQ/BT.2020, or the swapchain's own code values where cICP can label them",
     WORDS("pq", "source"), .choose = choose_encoding},
    {"sdr-white", "NITS", "203", "Nits of 1.0 in SDR colour spaces", .parse = parse_sdr_white},
    {"effort", NULL, "default", "Time against file size; lossless pixels stay the same",
     WORDS("fast", "default", "small"), .choose = choose_effort},
    {"avif-quality", "Q", "lossless", "AVIF quality: lossless, or 0 to 100", WORDS("lossless"),
     .parse = parse_avif_quality},
    {"png-chunks", NULL, "both",
     "Names of the metadata chunks: standard is mDCV and cLLI, draft is mDCv and cLLi",
     WORDS("both", "standard", "draft"), .choose = choose_png_chunks},
    {"sync", "0|1", "0", "With 1, a present returns only when its frame is written",
     WORDS("0", "1"), .parse = parse_sync},
    {"threads", "N", "auto", "Encoder threads; auto is the CPUs that the process may use",
     .parse = parse_threads},
    {"simd", NULL, "auto", "Vector code where the CPU has it; the pixels stay the same",
     WORDS("auto", "off"), .choose = choose_simd},
    {"log", NULL, "warn", "How much the driver says on standard error",
     WORDS("error", "warn", "info", "debug"), .choose = choose_log},
};
const size_t settings_count = COUNT_OF(settings_table);
