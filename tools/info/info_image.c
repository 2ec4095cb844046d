#include "tools/cli/describe.h"
#include "tools/cli/terminal.h"
#include "tools/image/cicp.h"
#include "tools/info/info.h"
#include "tools/info/light.h"

enum { SHOWN_VIVID_BYTES = 24 };

static void print_color(const struct decoded_image *image)
{
    const struct cicp cicp = image->cicp;
    if (!image->tagged) {
        light_print_fact("colour", "sRGB, assumed: %s",
                         image->stripped       ? "this capture has lost its CICP"
                         : *image->icc_profile ? "the file has no CICP"
                                               : "the file is untagged");
    } else {
        const bool is_rgb = cicp.matrix == CICP_MATRIX_IDENTITY;
        light_print_fact("colour", "%s primaries, %s, %s%s%s range (CICP %u/%u/%u/%u)",
                         cicp_primaries_name(cicp.primaries), cicp_transfer_name(cicp.transfer),
                         is_rgb ? "" : cicp_matrix_name(cicp.matrix), is_rgb ? "" : " matrix, ",
                         cicp.full_range ? "full" : "limited", cicp.primaries, cicp.transfer,
                         cicp.matrix, cicp.full_range);
    }
    if (image->meaning.transfer != TRANSFER_PQ)
        light_print_fact("full signal", "taken as %g nits", image->meaning.nits);
    if (*image->icc_profile)
        light_print_fact("ICC profile", "\"%s\", %s", image->icc_profile,
                         image->tagged_by_profile ? "which gives the CICP" : "not applied");
}

static void print_vivid(const struct hdr_state *hdr)
{
    char hex[2 * SHOWN_VIVID_BYTES + 1] = "";
    for (size_t i = 0; i < hdr->vivid_size && i < SHOWN_VIVID_BYTES; i++)
        text_format(hex + 2 * i, sizeof hex - 2 * i, "%02x", hdr->vivid[i]);
    light_print_fact("HDR Vivid", "%zu byte%s: %s%s", hdr->vivid_size,
                     terminal_plural(hdr->vivid_size), hex,
                     hdr->vivid_size > SHOWN_VIVID_BYTES ? "..." : "");
}

static void print_description(const struct image_description *description)
{
    struct buffer text = {0};
    describe_image_description(&text, description);
    light_print_fact("described", "as %s", buffer_text(&text));
    buffer_finish(&text);
}

static void print_image(const struct info_request *request, const struct decoded_image *image,
                        const struct light *light)
{
    terminal_put(stdout, STYLE_BOLD, "%s", request->path);
    putchar('\n');
    light_print_fact("image", "%ux%u %s, %u-bit %s%s", image->extent.width, image->extent.height,
                     image->container, image->bits, image->layout,
                     image->has_alpha ? "; its alpha is ignored" : "");
    print_color(image);
    if (image->has_source)
        light_print_fact("swapchain", "%s, %s", pixel_formats[image->source.format].name,
                         color_spaces[image->source.color_space].name);
    if (image->hdr.is_described)
        print_description(&image->hdr.description);
    if (image->has_json)
        light_print_fact("local dimming", "%s", image->hdr.local_dimming ? "on" : "off");
    if (image->hdr.vivid)
        print_vivid(&image->hdr);
    for (uint32_t i = 0; i < image->warning_count; i++)
        light_print_fact("warning", "%s", image->warnings[i]);
    light_print(light, request->with_dxgi);
}

static void write_cicp(struct json_out *out, struct cicp cicp)
{
    const uint8_t codes[] = {cicp.primaries, cicp.transfer, cicp.matrix, cicp.full_range};
    const uint32_t indented_levels = out->indented_levels;
    json_out_array(out, "cicp");
    out->indented_levels = 0;
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        json_out_uint(out, NULL, codes[i]);
    json_out_close(out);
    out->indented_levels = indented_levels;
}

static void write_image(const struct info_request *request, const struct decoded_image *image,
                        const struct light *light)
{
    struct json_out *out = request->json;
    json_out_string(out, "container", image->container);
    json_out_uint(out, "width", image->extent.width);
    json_out_uint(out, "height", image->extent.height);
    json_out_uint(out, "bits", image->bits);
    json_out_string(out, "layout", image->layout);
    json_out_bool(out, "alpha", image->has_alpha);
    write_cicp(out, image->cicp);
    json_out_bool(out, "assumed_srgb", !image->tagged);
    json_out_string(out, "icc_profile", *image->icc_profile ? image->icc_profile : NULL);
    json_out_bool(out, "cicp_from_profile", image->tagged_by_profile);
    json_out_float(out, "full_signal_nits", (float)image->meaning.nits);
    if (image->has_source) {
        surface_format_write_json(out, image->source);
    } else {
        json_out_null(out, "format");
        json_out_null(out, "color_space");
    }
    if (image->has_json)
        json_out_bool(out, "local_dimming", image->hdr.local_dimming);
    else
        json_out_null(out, "local_dimming");
    json_out_hex(out, "hdr_vivid", image->hdr.vivid, image->hdr.vivid_size);
    if (image->hdr.is_described)
        image_description_write_json(out, "image_description", &image->hdr.description);
    light_write_json(out, light, request->with_dxgi);
    json_out_array(out, "warnings");
    for (uint32_t i = 0; i < image->warning_count; i++)
        json_out_string(out, NULL, image->warnings[i]);
    json_out_close(out);
}

bool info_image(const struct info_request *request, struct error *error)
{
    struct decoded_image image;
    struct measured measured;
    struct gamut_use gamut;
    bool ok = image_read(request->path, &image, error);
    if (ok && image_measure(&image, &measured, &gamut)) {
        struct light light = {image.hdr.has_metadata, image.hdr.metadata};
        light_add_measured(&light, &measured);
        light_add_gamut(&light, &gamut, (uint64_t)image.extent.width * image.extent.height);
        (request->json ? write_image : print_image)(request, &image, &light);
    } else if (ok) {
        ok = error_no_memory(error);
    }
    image_finish(&image);
    return ok;
}
