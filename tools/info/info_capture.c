#include <inttypes.h>
#include <stdlib.h>

#include "tools/cli/terminal.h"
#include "tools/info/digest.h"
#include "tools/info/info.h"

/* In the JSON, the totals come before the segments, and nothing is printed of a damaged journal. So
 * the segments wait in a temporary file, a surface's ended by a zero byte. */
struct spool {
    FILE *file;
    bool with_dxgi;
    struct buffer text;
    struct json_out out;
};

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

static void print_surface(const struct info_request *request, const struct digest *digest)
{
    const struct light *total = &digest->light;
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
    if (digest->segment_count > 1 && total->has_measured)
        light_print_fact("measured", "peak %.1f nits, average up to %.1f nits",
                         (double)total->measured.max_nits, (double)total->measured.average_nits);
    for (size_t i = 0; i < digest->segment_count && i < DIGEST_KEPT_SEGMENTS; i++)
        print_segment(request, &digest->segments[i]);
    if (digest->segment_count > DIGEST_KEPT_SEGMENTS) {
        const uint64_t more = digest->segment_count - DIGEST_KEPT_SEGMENTS;
        putchar('\n');
        terminal_line(stdout, "  %" PRIu64 " more segment%s; --json lists them all", more,
                      terminal_plural(more));
    }
}

static void write_text(struct json_out *out, const char *key, const char *text)
{
    json_out_string(out, key, *text ? text : NULL);
}

static void spool_segment(void *user, const struct segment *segment)
{
    struct spool *spool = user;
    struct json_out *out = &spool->out;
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
    light_write_json(out, &segment->light, spool->with_dxgi);
    json_out_close(out);
    fwrite(spool->text.data, 1, spool->text.size, spool->file);
    spool->text.size = 0;
}

/* Opens the levels in which a surface's segments will stand, and drops their text. */
static void spool_begin_surface(struct spool *spool, const struct json_out *capture)
{
    spool->out = *capture;
    spool->out.buffer = &spool->text;
    json_out_array(&spool->out, "surfaces");
    json_out_object(&spool->out, NULL);
    json_out_array(&spool->out, "segments");
    spool->text.size = 0;
}

static void write_surface(const struct info_request *request, const struct digest *digest,
                          FILE *segments)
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
    out->buffer->failed |= !terminal_drain(stdout, out->buffer);
    for (int c; (c = getc_unlocked(segments)) > 0;)
        putchar_unlocked(c);
    out->has_members = digest->segment_count > 0;
    json_out_close(out);
    json_out_close(out);
}

/* The whole capture has the keys of an image, with the last metadata that any frame carries. */
static void write_capture(const struct info_request *request, const struct digest *digests,
                          size_t count, FILE *segments)
{
    struct light total = {0};
    for (size_t i = 0; i < count; i++)
        light_add(&total, &digests[i].light);
    light_write_json(request->json, &total, request->with_dxgi);
    json_out_array(request->json, "surfaces");
    for (size_t i = 0; i < count; i++)
        write_surface(request, &digests[i], segments);
    json_out_close(request->json);
}

static bool describe_as_json(const struct info_request *request, const struct capture_list *list,
                             struct digest *digests, struct error *error)
{
    struct spool spool = {tmpfile(), request->with_dxgi};
    const struct digest_listener listener = {spool_segment, &spool};
    if (!spool.file)
        return error_from_errno(error, "cannot create a temporary file");
    bool ok = true;
    for (size_t i = 0; ok && i < list->count; i++) {
        spool_begin_surface(&spool, request->json);
        ok = digest_read(&list->surfaces[i], request->every_frame, &listener, &digests[i], error);
        fputc(0, spool.file);
    }
    ok = ok && (!spool.text.failed || error_no_memory(error));
    if (ok && (fseek(spool.file, 0, SEEK_SET) != 0 || ferror(spool.file)))
        ok = error_from_errno(error, "cannot write a temporary file");
    if (ok)
        write_capture(request, digests, list->count, spool.file);
    buffer_finish(&spool.text);
    fclose(spool.file);
    return ok;
}

static bool describe_as_text(const struct info_request *request, const struct capture_list *list,
                             struct digest *digests, struct error *error)
{
    for (size_t i = 0; i < list->count; i++)
        if (!digest_read(&list->surfaces[i], request->every_frame, NULL, &digests[i], error))
            return false;
    for (size_t i = 0; i < list->count; i++) {
        fputs(i > 0 ? "\n" : "", stdout);
        print_surface(request, &digests[i]);
    }
    return true;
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
    const bool ok =
        (request->json ? describe_as_json : describe_as_text)(request, list, digests, error);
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
