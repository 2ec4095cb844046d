#include "tools/info/light.h"

#include <inttypes.h>
#include <math.h>

#include "core/frame/metadata_dxgi.h"
#include "tools/cli/describe.h"
#include "tools/cli/terminal.h"

enum { LABEL_WIDTH = 15, DECLARED_WIDTH = 24, DXGI_NAME_WIDTH = 27 };

/* Short text that can be passed straight to a format. */
struct cell {
    char text[96];
};

void light_add_measured(struct light *light, const struct measured *measured)
{
    struct measured *total = &light->measured;
    light->has_measured = true;
    total->max_nits = fmaxf(total->max_nits, measured->max_nits);
    total->average_nits = fmaxf(total->average_nits, measured->average_nits);
    total->not_finite += measured->not_finite;
    total->clipped += measured->clipped;
    total->near_peak += measured->near_peak;
}

void light_add_gamut(struct light *light, const struct gamut_use *gamut, uint64_t pixels)
{
    light->gamut_pixels += pixels;
    light->gamut.outside_bt709 += gamut->outside_bt709;
    light->gamut.outside_p3 += gamut->outside_p3;
}

void light_add(struct light *light, const struct light *later)
{
    if (later->has_measured)
        light_add_measured(light, &later->measured);
    light_add_gamut(light, &later->gamut, later->gamut_pixels);
    light->has_metadata |= later->has_metadata;
    if (later->has_metadata)
        light->metadata = later->metadata;
}

static const char *smallest_gamut(const struct gamut_use *gamut)
{
    return color_primaries_name(gamut->outside_bt709 == 0 ? &color_bt709
                                : gamut->outside_p3 == 0  ? &color_p3
                                                          : &color_bt2020);
}

void light_print_fact(const char *label, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    terminal_line(stdout, "  %-*s%s", LABEL_WIDTH, label, text);
}

static void print_row(const char *label, const char *declared, const char *measured)
{
    light_print_fact(label, "%-*s %s", DECLARED_WIDTH, declared, measured);
}

static struct cell declared_nits(const struct light *light, const char *name, float nits)
{
    struct cell cell = {"none"};
    if (light->has_metadata && nits == 0)
        text_format(cell.text, sizeof cell.text, "%s unknown", name);
    else if (light->has_metadata)
        text_format(cell.text, sizeof cell.text, "%s %.*g nits", name, nits >= 1e6F ? 9 : 6,
                    (double)nits);
    return cell;
}

static struct cell measured_nits(const struct light *light, float nits)
{
    struct cell cell = {"not measured"};
    if (light->has_measured)
        text_format(cell.text, sizeof cell.text, nits < 10 ? "%.3g nits" : "%.1f nits",
                    (double)nits);
    return cell;
}

/* One stray pixel must not read as 0%. */
static struct cell share(uint64_t count, uint64_t pixels)
{
    struct cell cell = {"<0.01%"};
    const double percent = 100 * (double)count / (double)pixels;
    if (percent >= 0.01)
        text_format(cell.text, sizeof cell.text, percent < 10 ? "%.2f%%" : "%.1f%%", percent);
    return cell;
}

static struct cell measured_gamut(const struct light *light)
{
    struct cell cell = {"not measured"};
    const struct gamut_use *use = &light->gamut;
    if (light->gamut_pixels == 0)
        return cell;
    if (use->outside_bt709 == 0)
        text_format(cell.text, sizeof cell.text, "within %s", smallest_gamut(use));
    else if (use->outside_p3 == 0)
        text_format(cell.text, sizeof cell.text, "within %s; %s outside BT.709",
                    smallest_gamut(use), share(use->outside_bt709, light->gamut_pixels).text);
    else
        text_format(cell.text, sizeof cell.text, "%s outside BT.709, %s outside P3",
                    share(use->outside_bt709, light->gamut_pixels).text,
                    share(use->outside_p3, light->gamut_pixels).text);
    return cell;
}

static void print_gamut(const struct light *light)
{
    const struct primaries *primaries = &light->metadata.primaries;
    const char *name = color_primaries_name(primaries);
    const bool given = metadata_has_mastering(&(struct metadata){.primaries = *primaries});
    const char *unnamed = given ? "custom" : light->has_metadata ? "unknown" : "none";
    print_row("gamut", name ? name : unnamed, measured_gamut(light).text);
    if (name || !given)
        return;
    struct buffer text = {0};
    describe_primaries(&text, primaries);
    light_print_fact("primaries", "%s", buffer_text(&text));
    buffer_finish(&text);
}

static void print_count(const char *label, uint64_t count)
{
    struct cell cell;
    text_format(cell.text, sizeof cell.text, "%" PRIu64 " pixel%s", count, terminal_plural(count));
    if (count > 0)
        print_row(label, "", cell.text);
}

static void print_dxgi(const struct light *light)
{
    terminal_put(stdout, STYLE_BOLD, "  DXGI_HDR_METADATA_HDR10");
    terminal_line(stdout, "%s", light->has_metadata ? "" : ": no metadata is set");
    for (const struct dxgi_field *field = metadata_dxgi_fields; light->has_metadata && field->name;
         field++) {
        struct cell cell;
        const uint32_t first = metadata_dxgi_value(field, &light->metadata, 0);
        if (field->count == 1)
            text_format(cell.text, sizeof cell.text, "%u", first);
        else
            text_format(cell.text, sizeof cell.text, "%u, %u", first,
                        metadata_dxgi_value(field, &light->metadata, 1));
        terminal_line(stdout, "    %-*s%-14s%s", DXGI_NAME_WIDTH,
                      field->is_legacy ? "  or" : field->name, cell.text, field->unit);
    }
}

void light_print(const struct light *light, bool with_dxgi)
{
    const struct metadata *metadata = &light->metadata;
    terminal_put(stdout, STYLE_BOLD, "  %-*s%-*s measured", LABEL_WIDTH, "", DECLARED_WIDTH,
                 "declared");
    putchar('\n');
    print_row("peak", declared_nits(light, "MaxCLL", metadata->max_cll).text,
              measured_nits(light, light->measured.max_nits).text);
    print_row("average", declared_nits(light, "MaxFALL", metadata->max_fall).text,
              measured_nits(light, light->measured.average_nits).text);
    print_gamut(light);
    if (light->has_metadata) {
        struct cell range = {"unknown"};
        if (metadata->min_luminance != 0 || metadata->max_luminance != 0) {
            text_format(range.text, sizeof range.text, "%g to", (double)metadata->min_luminance);
            range = declared_nits(light, range.text, metadata->max_luminance);
        }
        light_print_fact("mastering", "%s", range.text);
    }
    print_count("clipped", light->measured.clipped);
    print_count("not finite", light->measured.not_finite);
    if (with_dxgi)
        print_dxgi(light);
}

static void write_gamut(struct json_out *out, const struct light *light)
{
    if (light->gamut_pixels == 0) {
        json_out_null(out, "gamut");
        return;
    }
    json_out_object(out, "gamut");
    json_out_string(out, "smallest", smallest_gamut(&light->gamut));
    json_out_uint(out, "pixels", light->gamut_pixels);
    json_out_uint(out, "outside_bt709", light->gamut.outside_bt709);
    json_out_uint(out, "outside_p3", light->gamut.outside_p3);
    json_out_close(out);
}

void light_write_json(struct json_out *out, const struct light *light, bool with_dxgi)
{
    const struct metadata *metadata = light->has_metadata ? &light->metadata : NULL;
    metadata_write_json(out, "metadata", metadata);
    json_out_string(out, "primaries", color_primaries_name(&light->metadata.primaries));
    if (with_dxgi)
        metadata_dxgi_write_json(out, METADATA_DXGI_KEY, metadata);
    if (light->has_measured) {
        json_out_object(out, "measured");
        measured_write_json(out, &light->measured);
        json_out_close(out);
    } else {
        json_out_null(out, "measured");
    }
    write_gamut(out, light);
}
