#version 450
#extension GL_GOOGLE_include_directive : require
// The chart with one fault in its last step. Copy nothing from here.
#include "../program/chart.glsl"

// enum fault in faults.h
const uint SRGB_AS_PQ = 0, LINEAR_AS_PQ = 1, PQ_TWICE = 2, GAMMA_IN_SCRGB = 3,
           GAMUT_UNCONVERTED = 4, GAMUT_TWICE = 5, CLAMPED_AT_WHITE = 6, LIMITED_RANGE = 7,
           RAISED_BLACK = 8, EIGHT_BIT_STEPS = 9, PIXELS_AT_LIMIT = 10, BLANK_FRAMES = 13;

vec3 spoil_light(vec3 nits, uint fault)
{
    switch (fault) {
    case CLAMPED_AT_WHITE: return min(nits, PAPER_WHITE);
    case RAISED_BLACK: return nits + 2.0;
    }
    return nits;
}

vec3 spoil_pq(vec3 nits, uint fault)
{
    const vec3 signal = encode(nits, ENCODING_PQ);
    const bool on_overlay = on_text(place * CANVAS - vec2(20.0, 14.0), 0x60B0, 4);
    switch (fault) {
    case SRGB_AS_PQ: return encode(nits, ENCODING_SRGB);
    case LINEAR_AS_PQ: return nits / PAPER_WHITE;
    case PQ_TWICE: return pq_encode(signal * 10000.0);
    case GAMUT_UNCONVERTED: return encode(inverse(FROM_BT709) * nits, ENCODING_PQ);
    case GAMUT_TWICE: return encode(FROM_BT709 * nits, ENCODING_PQ);
    case LIMITED_RANGE: return (64.0 + 876.0 * signal) / 1023.0;
    case EIGHT_BIT_STEPS: return floor(signal * 255.0) / 255.0;
    case PIXELS_AT_LIMIT: return on_overlay ? vec3(1.0) : signal;
    }
    return signal;
}

void main()
{
    const uint fault = frame.encoding >> 8, encoding = frame.encoding & 255u;
    const vec3 nits = encoding == ENCODING_SRGB ? chart_nits() : spoil_light(chart_nits(), fault);
    vec3 signal = encoding == ENCODING_PQ ? spoil_pq(nits, fault) : encode(nits, encoding);
    if (encoding == ENCODING_SCRGB && fault == GAMMA_IN_SCRGB)
        signal = srgb_encode(max(signal, 0.0));
    color = vec4(fault == BLANK_FRAMES ? vec3(0.0) : signal, 1.0);
}
