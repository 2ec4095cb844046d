#include "tools/image/cicp.h"

static const struct primaries bt470_m = {
    {0.67F, 0.33F}, {0.21F, 0.71F}, {0.14F, 0.08F}, {0.310F, 0.316F}};
static const struct primaries bt601_625 = {
    {0.64F, 0.33F}, {0.29F, 0.60F}, {0.15F, 0.06F}, {0.3127F, 0.3290F}};
static const struct primaries bt601_525 = {
    {0.630F, 0.340F}, {0.310F, 0.595F}, {0.155F, 0.070F}, {0.3127F, 0.3290F}};
static const struct primaries film = {
    {0.681F, 0.319F}, {0.243F, 0.692F}, {0.145F, 0.049F}, {0.310F, 0.316F}};
static const struct primaries ebu_3213 = {
    {0.630F, 0.340F}, {0.295F, 0.605F}, {0.155F, 0.077F}, {0.3127F, 0.3290F}};

static const struct {
    const char *name;
    const struct primaries *values;
} primaries_codes[] = {
    [1] = {"BT.709", &color_bt709},   [4] = {"BT.470 M", &bt470_m},
    [5] = {"BT.601 625", &bt601_625}, [6] = {"BT.601 525", &bt601_525},
    [7] = {"SMPTE 240M", &bt601_525}, [8] = {"generic film", &film},
    [9] = {"BT.2020", &color_bt2020}, [10] = {"XYZ", &color_xyz},
    [11] = {"DCI-P3", &color_dci_p3}, [12] = {"P3", &color_p3},
    [22] = {"EBU 3213", &ebu_3213},
};

/* H.273 gives camera curves for 1, 6, 7, 11, 12, 14 and 15; displays show those by BT.1886. */
static const struct transfer_code {
    const char *name;
    enum transfer transfer;
    enum color_space like; /* the swapchain colour space that has the same nits for 1.0 */
} transfer_codes[] = {
    [1] = {"BT.709 (gamma 2.4)", TRANSFER_GAMMA_24, SPACE_BT709},
    [4] = {"gamma 2.2", TRANSFER_GAMMA_22, SPACE_SRGB},
    [5] = {"gamma 2.8", TRANSFER_GAMMA_28, SPACE_SRGB},
    [6] = {"BT.601 (gamma 2.4)", TRANSFER_GAMMA_24, SPACE_BT709},
    [7] = {"SMPTE 240M (gamma 2.4)", TRANSFER_GAMMA_24, SPACE_BT709},
    [8] = {"linear", TRANSFER_LINEAR, SPACE_SCRGB},
    [11] = {"xvYCC (gamma 2.4)", TRANSFER_GAMMA_24, SPACE_BT709},
    [12] = {"BT.1361 (gamma 2.4)", TRANSFER_GAMMA_24, SPACE_BT709},
    [13] = {"sRGB", TRANSFER_SRGB, SPACE_SRGB},
    [14] = {"BT.2020 (gamma 2.4)", TRANSFER_GAMMA_24, SPACE_BT709},
    [15] = {"BT.2020 (gamma 2.4)", TRANSFER_GAMMA_24, SPACE_BT709},
    [16] = {"PQ", TRANSFER_PQ, SPACE_HDR10},
    [17] = {"ST 428 (gamma 2.6)", TRANSFER_GAMMA_26, SPACE_DCI_XYZ},
    [18] = {"HLG", TRANSFER_HLG, SPACE_HLG},
};

static const char *const matrix_names[] = {
    [0] = "RGB",
    [1] = "BT.709",
    [2] = "unspecified (BT.601)",
    [4] = "FCC",
    [5] = "BT.601",
    [6] = "BT.601",
    [7] = "SMPTE 240M",
    [8] = "YCgCo",
    [9] = "BT.2020",
    [12] = "chromaticity-derived",
};

const char *cicp_primaries_name(uint32_t code)
{
    return code < COUNT_OF(primaries_codes) ? primaries_codes[code].name : NULL;
}

const char *cicp_transfer_name(uint32_t code)
{
    return code < COUNT_OF(transfer_codes) ? transfer_codes[code].name : NULL;
}

const char *cicp_matrix_name(uint32_t code)
{
    return code < COUNT_OF(matrix_names) ? matrix_names[code] : NULL;
}

bool cicp_meaning(struct cicp cicp, double sdr_white, struct signal_meaning *meaning,
                  struct error *error)
{
    if (!cicp_primaries_name(cicp.primaries))
        return error_set(error, "unsupported CICP colour primaries %u", cicp.primaries);
    if (!cicp_transfer_name(cicp.transfer))
        return error_set(error, "unsupported CICP transfer characteristics %u", cicp.transfer);
    const struct transfer_code *code = &transfer_codes[cicp.transfer];
    const double nits = color_spaces[code->like].nits;
    *meaning = (struct signal_meaning){*primaries_codes[cicp.primaries].values, code->transfer,
                                       nits > 0 ? nits : sdr_white};
    return true;
}
