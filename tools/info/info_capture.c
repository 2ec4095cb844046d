#include <inttypes.h>
#include <stdlib.h>

#include "tools/cli/terminal.h"
#include "tools/info/digest.h"
#include "tools/info/info.h"

/* Of one surface, in the text for people. */
enum { SHOWN_SEGMENTS = 10 };

static void print_segment(const struct info_request *request, const struct segment *segment)
{
    const struct digest_swapchain *swapchain = &segment->swapchain;
    putchar('\n');
    if (segment->first_frame == segment->last_frame)
        terminal_put(stdout, STYLE_BOLD, "  frame %" PRIu64, segment->first_frame);
    else
        terminal_put(stdout, STYLE_BOLD, "  frames %" PRIu64 "-%" PRIu64, segment->first_frame,
                     segment->last_frame);
    putchar('\n');
    if (swapchain->extent.width > 0)
        light_print_fact("swapchain", "%ux%u, %s, %s", swapchain->extent.width,
                         swapchain->extent.height, swapchain->format, swapchain->color_space);
    light_print_fact("local dimming", "%s", segment->local_dimming ? "on" : "off");
    if (segment->vivid_frames > 0)
        light_print_fact("HDR Vivid", "in %" PRIu64 " frame%s", segment->vivid_frames,
                         terminal_plural(segment->vivid_frames));
    if (segment->gamut_frames == 1 && segment->first_frame != segment->last_frame)
        light_print_fact("gamut use", "of frame %" PRIu64 " alone", segment->sample_frame);
    light_print(&segment->light, request->with_dxgi);
}

static void add_levels(struct light *total, const struct digest *digest)
{
    for (size_t i = 0; i < digest->segment_count; i++)
        if (digest->segments[i].light.has_measured)
            light_add_measured(total, &digest->segments[i].light.measured);
}

static void print_surface(const struct info_request *request, const struct digest *digest)
{
    struct light total = {0};
    add_levels(&total, digest);
    terminal_put(stdout, STYLE_BOLD, "%s", digest->listed->folder);
    putchar('\n');
    const char *const facts[][2] = {
        {"application", digest->application}, {"surface", digest->kind},
        {"display", digest->display},         {"renderer", digest->renderer},
        {"failure", digest->failure},
    };
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        if (*facts[i][1])
            light_print_fact(facts[i][0], "%s", facts[i][1]);
    light_print_fact("frames", "%" PRIu64 " presented, %" PRIu64 " written%s", digest->presented,
                     digest->written,
                     digest->ended ? "" : "; the process died or is still running");
    if (digest->segment_count > 1 && total.has_measured)
        light_print_fact("measured", "peak %.1f nits, average up to %.1f nits",
                         (double)total.measured.max_nits, (double)total.measured.average_nits);
    for (size_t i = 0; i < digest->segment_count && i < SHOWN_SEGMENTS; i++)
        print_segment(request, &digest->segments[i]);
    if (digest->segment_count > SHOWN_SEGMENTS) {
        const size_t more = digest->segment_count - SHOWN_SEGMENTS;
        putchar('\n');
        terminal_line(stdout, "  %zu more segment%s; --json lists them all", more,
                      terminal_plural(more));
    }
}

static void write_text(struct json_out *out, const char *key, const char *text)
{
    json_out_string(out, key, *text ? text : NULL);
}

static void write_segment(const struct info_request *request, const struct segment *segment)
{
    struct json_out *out = request->json;
    json_out_object(out, NULL);
    json_out_uint(out, "first_frame", segment->first_frame);
    json_out_uint(out, "last_frame", segment->last_frame);
    json_out_uint(out, "swapchain", segment->swapchain.number);
    json_out_uint(out, "width", segment->swapchain.extent.width);
    json_out_uint(out, "height", segment->swapchain.extent.height);
    write_text(out, "format", segment->swapchain.format);
    write_text(out, "color_space", segment->swapchain.color_space);
    json_out_bool(out, "local_dimming", segment->local_dimming);
    json_out_uint(out, "hdr_vivid_frames", segment->vivid_frames);
    light_write_json(out, &segment->light, request->with_dxgi);
    json_out_close(out);
}

static void write_surface(const struct info_request *request, const struct digest *digest)
{
    struct json_out *out = request->json;
    json_out_object(out, NULL);
    json_out_uint(out, "surface", digest->listed->number);
    write_text(out, "kind", digest->kind);
    write_text(out, "application", digest->application);
    write_text(out, "renderer", digest->renderer);
    write_text(out, "display", digest->display);
    json_out_uint(out, "presented", digest->presented);
    json_out_uint(out, "written", digest->written);
    json_out_bool(out, "ended", digest->ended);
    write_text(out, "error", digest->failure);
    json_out_array(out, "segments");
    for (size_t i = 0; i < digest->segment_count; i++)
        write_segment(request, &digest->segments[i]);
    json_out_close(out);
    json_out_close(out);
}

/* The whole capture has the keys of an image, with the last metadata that any frame carries. */
static void write_capture(const struct info_request *request, const struct digest *digests,
                          size_t count)
{
    struct light total = {0};
    for (const struct digest *digest = digests; digest < digests + count; digest++) {
        add_levels(&total, digest);
        for (size_t i = 0; i < digest->segment_count; i++) {
            const struct light *light = &digest->segments[i].light;
            light_add_gamut(&total, &light->gamut, light->gamut_pixels);
            total.has_metadata |= light->has_metadata;
            if (light->has_metadata)
                total.metadata = light->metadata;
        }
    }
    light_write_json(request->json, &total, request->with_dxgi);
    json_out_array(request->json, "surfaces");
    for (size_t i = 0; i < count; i++)
        write_surface(request, &digests[i]);
    json_out_close(request->json);
}

static bool describe_surfaces(const struct info_request *request, const struct capture_list *list,
                              struct error *error)
{
    if (list->count == 0)
        return error_set(error, "%s: not a capture: it has no surface folder and no journal",
                         request->path);
    struct digest *digests = calloc(list->count, sizeof *digests);
    if (!digests)
        return error_no_memory(error);
    bool ok = true;
    for (size_t i = 0; ok && i < list->count; i++)
        ok = digest_read(&list->surfaces[i], request->json ? SIZE_MAX : SHOWN_SEGMENTS,
                         request->every_frame, &digests[i], error);
    if (ok && request->json)
        write_capture(request, digests, list->count);
    for (size_t i = 0; i < list->count; i++) {
        if (ok && !request->json) {
            fputs(i > 0 ? "\n" : "", stdout);
            print_surface(request, &digests[i]);
        }
        digest_finish(&digests[i]);
    }
    free(digests);
    return ok;
}

bool info_capture(const struct info_request *request, struct error *error)
{
    struct capture_list list;
    const bool ok =
        capture_list_read(request->path, &list, error) && describe_surfaces(request, &list, error);
    capture_list_finish(&list);
    return ok;
}
