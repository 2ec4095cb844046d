/* An application's last passes, right or with one fault, and what hdrsink would store of them. */
#ifndef HDRSINK_TESTS_TOOLS_AUDIT_PROGRAM_H
#define HDRSINK_TESTS_TOOLS_AUDIT_PROGRAM_H

#include "tests/tools/audit/scenes.h"
#include "tools/audit/pair/aspect.h"
#include "tools/image/image.h"

enum tone {
    TONE_CLIP,
    TONE_REINHARD,           /* each channel */
    TONE_REINHARD_LUMINANCE, /* keeps hue and saturation */
    TONE_HABLE,
    TONE_ACES_NARKOWICZ,
    TONE_ACES_HILL, /* in AP1, with a toe that crushes black */
    TONE_NEUTRAL,   /* the offset and the shoulder of Khronos PBR Neutral */
    TONE_UCHIMURA,
    TONE_SIGMOID, /* of the logarithm, on inset primaries, in the manner of AgX */
    TONE_LOTTES,  /* with a contrast of 1.6 */
    TONE_HEJL,    /* which cuts off the darkest light */
    TONE_EXPONENTIAL,
    TONE_PLAYER, /* darkens by a power of luminance, and lifts black to the display's */
};

/* What right applications differ in. */
struct look {
    const char *name;
    enum tone sdr_tone;
    float white;          /* in nits */
    float saturation;     /* added for HDR */
    float interface_gain; /* added to the interface's white in HDR */
    uint32_t lag;         /* of the HDR picture's camera, in pixels */
    float sdr_saturation; /* added for SDR */
    float grain;          /* its strength; each run has its own */
    bool filmic_hdr;      /* HDR has the toe and the contrast of SDR's curve too */
    bool gamma_22;        /* SDR is encoded with a pure power */
    bool wide_scene;      /* the colours are P3's, and SDR clips them */
    bool widened;         /* only HDR takes them for P3's */
    bool dither;
    bool graded;    /* only SDR has teal shadows and orange lights */
    bool unlimited; /* a sun with a hard rim is cut off at 10000 nits */
};

enum flaw {
    FLAW_NONE,
    FLAW_NONE_SCRGB,
    FLAW_SRGB_AS_PQ,
    FLAW_LINEAR_AS_PQ,
    FLAW_PQ_TWICE,
    FLAW_GAMMA_IN_SCRGB,
    FLAW_UNCONVERTED,
    FLAW_CONVERTED_TWICE,
    FLAW_CLAMPED,
    FLAW_LIMITED_RANGE,
    FLAW_LIFTED,
    FLAW_PQ_8_BIT,
    FLAW_SRGB_8_BIT,
    FLAW_OVERLAY,
    FLAW_COUNT,
};

/* Each ends the program without memory. The caller finishes the image. */
struct decoded_image program_draw_sdr(const struct scene *scene, const struct look *look);
struct decoded_image program_draw_hdr(const struct scene *scene, const struct look *look,
                                      enum flaw flaw);

#endif
