/* The faults that `hdrsink demo --fault` plants. The numbers are those of planted.frag. */
#ifndef HDRSINK_TOOLS_DEMO_FAULTS_FAULTS_H
#define HDRSINK_TOOLS_DEMO_FAULTS_FAULTS_H

enum fault {
    FAULT_SRGB_AS_PQ,
    FAULT_LINEAR_AS_PQ,
    FAULT_PQ_TWICE,
    FAULT_GAMMA_IN_SCRGB,
    FAULT_GAMUT_UNCONVERTED,
    FAULT_GAMUT_TWICE,
    FAULT_CLAMPED_AT_WHITE,
    FAULT_LIMITED_RANGE,
    FAULT_RAISED_BLACK,
    FAULT_EIGHT_BIT_STEPS,
    FAULT_PIXELS_AT_LIMIT,
    FAULT_DISPLAY_PEAK_IGNORED,
    FAULT_COLORSPACE_NOT_ENABLED,
    FAULT_BLANK_FRAMES,
    /* A rule's name stands for the first fault that breaks it. */
    FAULT_TRANSFER_MISMATCH,
    FAULT_GAMUT_MISMATCH,
};

/* By enum fault. */
#define FAULT_NAMES                                                                                \
    "srgb-as-pq", "linear-as-pq", "pq-twice", "gamma-in-scrgb", "gamut-unconverted",               \
        "gamut-twice", "clamped-at-white", "limited-range", "raised-black", "eight-bit-steps",     \
        "pixels-at-limit", "display-peak-ignored", "colorspace-not-enabled", "blank-frames",       \
        "transfer-mismatch", "gamut-mismatch"

#endif
