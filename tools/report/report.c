#include "tools/report/report.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "tools/cli/terminal.h"
#include "tools/difference/compared_fields.h"
#include "tools/difference/heat.h"
#include "tools/goldens/explain.h"
#include "tools/image/tone_map.h"
#include "tools/report/gallery.h"
#include "tools/report/link.h"
#include "tools/report/pictures.h"
#include "tools/report/samples.h"
#include "tools/report/surfaces.h"

struct report {
    const char *folder;
    const struct pairing *pairing;
    struct page page;
    struct gallery gallery;
    struct buffer text, accept;
};

static void write_criteria(struct json_out *out, const struct criteria *criteria)
{
    json_out_object(out, "criteria");
    json_out_float(out, "max_delta_e", criteria->max_delta_e);
    json_out_float(out, "max_pixels", (float)criteria->max_pixels);
    json_out_bool(out, "max_is_percentage", criteria->max_is_percentage);
    json_out_bool(out, "exact", criteria->exact);
    json_out_bool(out, "perceptual", criteria->perceptual);
    if (criteria->limits_mean)
        json_out_float(out, "max_mean_delta_e", criteria->max_mean_delta_e);
    json_out_bool(out, "limits_only_mean", criteria->limits_only_mean);
    json_out_uint(out, "shift", criteria->shift);
    json_out_bool(out, "ignore_metadata", criteria->ignore_metadata);
    json_out_close(out);
}

static void write_color(struct json_out *out, const char *key, const uint8_t rgb[3])
{
    json_out_array(out, key);
    for (size_t c = 0; c < 3; c++)
        json_out_uint(out, NULL, rgb[c]);
    json_out_close(out);
}

static void write_heat_colors(struct json_out *out, const struct criteria *criteria)
{
    json_out_object(out, "heat");
    write_color(out, "passes", heat_verdict_colors[PIXEL_PASSES]);
    write_color(out, "forgiven", heat_verdict_colors[PIXEL_FORGIVEN]);
    write_color(out, "left_out", heat_verdict_colors[PIXEL_LEFT_OUT]);
    json_out_array(out, "bands");
    for (size_t i = 0; i < HEAT_BANDS; i++) {
        json_out_object(out, NULL);
        if (i + 1 < HEAT_BANDS)
            json_out_float(out, "top", heat_bands[i].top * heat_unit(criteria));
        write_color(out, "color", heat_bands[i].rgb);
        json_out_close(out);
    }
    json_out_close(out);
    json_out_close(out);
}

/* What the page shares with the rest of the command, so that it holds no second copy. */
static void write_tables(struct json_out *out)
{
    struct color_matrix matrix;
    (void)color_matrix_between(&color_bt2020, &color_bt709, &matrix);
    json_out_array(out, "to_bt709");
    for (size_t i = 0; i < 9; i++)
        json_out_float(out, NULL, (float)matrix.at[i / 3][i % 3]);
    json_out_close(out);
    json_out_array(out, "false_color");
    for (size_t i = 0; i < FALSE_COLOR_BANDS; i++) {
        json_out_array(out, NULL);
        json_out_float(out, NULL, false_color_bands[i].top_nits);
        for (size_t c = 0; c < 3; c++)
            json_out_uint(out, NULL, false_color_bands[i].rgb[c]);
        json_out_close(out);
    }
    json_out_close(out);
    json_out_array(out, "field_names");
    for (size_t i = 0; i < COMPARED_FIELD_COUNT; i++)
        json_out_string(out, NULL, compared_field_names[i]);
    json_out_close(out);
}

struct report *report_create(const char *folder, const struct pairing *pairing,
                             const struct criteria *criteria, const char *notes,
                             const struct check_terms *terms, const struct arguments *arguments,
                             struct error *error)
{
    struct report *report = calloc(1, sizeof *report);
    if (!report) {
        error_no_memory(error);
        return NULL;
    }
    report->folder = folder;
    report->pairing = pairing;
    if (!gallery_init(&report->gallery, pairing, &report->page.edition, arguments, error) ||
        !page_open(&report->page, folder, error)) {
        report_destroy(report);
        return NULL;
    }
    struct json_out *out = &report->page.out;
    json_out_object(out, NULL);
    for (size_t side = 0; side < SIDE_COUNT; side++)
        json_out_string(out, side_names[side], pairing->roots[side]);
    json_out_string(out, "notes", notes);
    json_out_string(out, "files_folder", report->page.edition.link);
    write_criteria(out, criteria);
    write_heat_colors(out, criteria);
    write_tables(out);
    surfaces_write(&report->page, pairing, terms);
    json_out_array(out, "frames");
    return report;
}

void report_destroy(struct report *report)
{
    if (!report)
        return;
    page_finish(&report->page);
    gallery_finish(&report->gallery);
    buffer_finish(&report->text);
    buffer_finish(&report->accept);
    free(report);
}

static bool has_journal(const struct pairing *pairing, const struct pair *pair)
{
    char *path = pairing->of_folders ? pairing_journal_path(pairing, ACTUAL, pair->name) : NULL;
    const bool exists = path && file_exists(path);
    free(path);
    return exists;
}

struct pipeline_wish report_wish(void *context, size_t index)
{
    const struct report *report = context;
    const struct pairing *pairing = report->pairing;
    struct pipeline_wish wish = {
        .levels = !has_journal(pairing, &pairing->pairs[index]),
        .visit = pictures_write,
        .visits_forgiven = report->gallery.forgiven_left > 0,
    };
    wish.visits_failed = gallery_wants(&report->gallery, index, &wish.least_delta_e);
    wish.skip = !pairing->roots[GOLDEN] && !wish.levels && !wish.visits_failed;
    return wish;
}

static void write_image(struct report *report, const struct decoded_image *image)
{
    struct json_out *out = &report->page.out;
    const char *primaries = color_primaries_name(&image->meaning.primaries);
    buffer_clear(&report->text);
    buffer_printf(&report->text, "%ux%u %s, %u bits, ", image->extent.width, image->extent.height,
                  image->container, image->bits);
    if (image->tagged)
        buffer_printf(&report->text, "%s, CICP %u/%u", primaries ? primaries : "other primaries",
                      image->cicp.primaries, image->cicp.transfer);
    else
        buffer_append_text(&report->text, "untagged, read as sRGB");
    json_out_string(out, "format", buffer_text(&report->text));
    samples_write_declared(out, image);
}

static void write_file(struct report *report, const struct comparison *comparison, enum side side,
                       const struct update_step *step, bool pictured)
{
    struct json_out *out = &report->page.out;
    const struct compared_file *file = &comparison->files[side];
    const bool overwritten = side == GOLDEN && step->action == UPDATE_REPLACED;
    json_out_object(out, side_names[side]);
    json_out_string(out, "path", file->path);
    buffer_clear(&report->text);
    if (!overwritten && link_append(&report->text, report->folder, file->path))
        json_out_string(out, "url", buffer_text(&report->text));
    if (file->decoded)
        write_image(report, &file->image);
    if (file->decoded && pictured) {
        char name[GALLERY_NAME_SIZE];
        gallery_copy_name(&report->gallery, comparison, side, name);
        json_out_string(out, "copy", name);
    }
    json_out_close(out);
}

bool report_add(struct report *report, const struct comparison *comparison,
                const struct update_step *step, const struct buffer *product, struct error *error)
{
    struct json_out *out = &report->page.out;
    bool pictured = false;
    if (!gallery_offer(&report->gallery, comparison, product, &pictured, error))
        return false;
    json_out_object(out, NULL);
    explain_in_json(out, comparison);
    if (step->action != UPDATE_NONE)
        json_out_string(out, "update", update_action_names[step->action]);
    if (comparison->has_levels) {
        json_out_object(out, "measured");
        measured_write_json(out, &comparison->levels);
        json_out_close(out);
    }
    json_out_object(out, "files");
    for (enum side side = GOLDEN; side < SIDE_COUNT; side++)
        if (comparison->files[side].path)
            write_file(report, comparison, side, step, pictured);
    json_out_close(out);
    json_out_close(out);
    page_flush(&report->page);
    return true;
}

bool report_conclude(struct report *report, const struct verdict *verdict, struct error *error)
{
    struct json_out *out = &report->page.out;
    json_out_close(out);
    gallery_write_json(&report->gallery, out, "pictured");
    if (report->accept.size > 0)
        json_out_string(out, "accept", buffer_text(&report->accept));
    if (verdict)
        verdict_write_json(verdict, out);
    json_out_close(out);
    return page_complete(&report->page, error);
}

bool report_write_verdict(const char *folder, const char *golden, const char *actual,
                          const struct verdict *verdict, struct error *error)
{
    const struct pairing pairing = {.roots = {golden, actual}};
    struct report *report = report_create(folder, &pairing, &(struct criteria){0}, "", NULL,
                                          &(struct arguments){0}, error);
    const bool ok = report && report_conclude(report, verdict, error);
    report_destroy(report);
    return ok;
}

void report_set_accept(struct report *report, const char *command)
{
    buffer_clear(&report->accept);
    buffer_append_text(&report->accept, command);
}

const char *report_path(const struct report *report)
{
    return report->page.path;
}

void report_announce(const struct report *report)
{
    terminal_line(stdout, "%-9s%s", "report", report->page.path);
}
